plcs-rules 1

template assigning_duration
  about 'Says how long an activity took.'
  topic 'Usage and activities'
  keywords 'hours', 'flight time', 'elapsed'
  inferred 'The whole template. It is assigning_process_property with process_property_numeric.'
  parameter value: number any_number_value, called 'duration', example '1.5', about 'How long it took.'
  parameter unit: class in unit_ecl_id, within Time_unit, default 'hour'
  parameter class_name: class in ecl_id, within Activity_actual_duration, default 'Activity_actual_duration',
    about 'The kind of duration.'
  parameter activity: entity Activity, example 'representing_activity_actual', about 'The activity.'
  reference property
  path
    %^property = Activity_property%
    ^property.described_element -> @activity
    /assigning_reference_data(items=^property, ...)/
    /process_property_numeric(value=@value, unit=@unit, unit_ecl_id=@unit_ecl_id, property=^property)/
end
