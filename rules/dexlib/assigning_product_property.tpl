plcs-rules 1

template assigning_product_property
  about 'Gives a product a property. product_property_numeric or product_property_text gives the property its value.'
  topic 'Properties and quantities'
  parameter property_class_name: class in property_ecl_id, called 'property', example 'Explicit_property',
    about 'The kind of property.'
  parameter described_element: entity any, about 'What has the property.'
  reference property
  path
    %^property = Assigned_property%
    ^property.id = '/IGNORE'
    ^property.description = '/IGNORE'
    ^property.described_element -> @described_element
    /assigning_reference_data(class_name=@property_class_name, ecl_id=@property_ecl_id, items=^property)/
end
