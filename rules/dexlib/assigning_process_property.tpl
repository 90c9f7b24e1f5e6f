plcs-rules 1

template assigning_process_property
  about 'Gives an activity a property. process_property_numeric or process_property_text gives the property its value.'
  topic 'Properties and quantities'
  keywords 'duration'
  inferred 'The parameters are those of assigning_product_property.'
  parameter property_class_name: class in property_ecl_id, called 'property', example 'Activity_actual_duration',
    about 'The kind of property.'
  parameter described_element: entity any, example 'representing_activity_actual', about 'What has the property.'
  reference property
  path
    %^property = Activity_property%
    ^property.described_element -> @described_element
    /assigning_reference_data(class_name=@property_class_name, ecl_id=@property_ecl_id, items=^property)/
end
