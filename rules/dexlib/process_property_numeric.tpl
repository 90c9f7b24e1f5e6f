plcs-rules 1

template process_property_numeric
  about 'Gives an activity''s property a number with a unit.'
  topic 'Properties and quantities'
  inferred 'The whole path.'
  parameter value: number any_number_value, example '2.5', about 'The number.'
  parameter unit: class in unit_ecl_id, within Unit, example 'hour'
  parameters from representing_unit
  parameters from representing_numerical_context
  parameter property: entity Activity_property, example 'assigning_process_property', about 'The property.'
  reference property_representation, prop_repr
  path
    %^property_representation = Activity_property_representation%
    %^prop_repr = ^property_representation%
    ^property_representation.property -> @property
    %^representation = Property_value_representation%
    ^property_representation.rep | used_representation -> ^representation
    %^item = Numerical_item_with_unit%
    ^item.value_component = @value
    ^representation.items -> ^item
    /representing_unit(...)/
    %^unit = $representing_unit.unit%
    ^item.unit -> ^unit
    /representing_numerical_context(...)/
    %^context = $representing_numerical_context.context%
    ^representation.context_of_items -> ^context
end
