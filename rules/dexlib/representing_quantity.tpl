plcs-rules 1

template representing_quantity
  about 'A number with a unit.'
  topic 'Properties and quantities'
  parameter value: number any_number_value, example '2', about 'The number.'
  parameter unit_class_name: class in unit_ecl_id, within Unit, called 'unit', example 'Count'
  parameter si_unit: boolean, default 'false'
  parameter unit_entity: subtype, optional, inferred
  reference quantity
  path
    %^quantity = Value_with_unit%
    ^quantity.value_component = @value
    /representing_unit(unit=@unit_class_name, ...)/
    %^unit = $representing_unit.unit%
    ^quantity.unit -> ^unit
end
