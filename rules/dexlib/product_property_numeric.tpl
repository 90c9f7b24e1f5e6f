plcs-rules 1

template product_property_numeric
  about 'Gives a property a number with a unit.'
  topic 'Properties and quantities'
  inferred 'The whole path.'
  parameter value: number any_number_value, example '300', about 'The number.'
  parameters from representing_unit
  parameters from representing_numerical_context
  parameter property: entity Assigned_property, about 'The property.'
  reference property_representation, prop_repr
  path
    %^property_representation = Property_representation%
    %^prop_repr = ^property_representation%
    ^property_representation.property -> @property
    %^representation = Property_value_representation%
    -- Later editions of AP239 have the second name.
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
