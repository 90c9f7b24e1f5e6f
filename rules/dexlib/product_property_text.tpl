plcs-rules 1

template product_property_text
  about 'Gives a product''s property a text.'
  topic 'Properties and quantities'
  inferred 'The whole path.'
  parameter value: text, example 'Worn to the limit', about 'The text.'
  parameters from representing_text_context
  parameter property: entity Assigned_property, example 'assigning_product_property', about 'The property.'
  reference property_representation, prop_repr
  path
    %^property_representation = Property_representation%
    %^prop_repr = ^property_representation%
    ^property_representation.property -> @property
    %^representation = Representation%
    ^property_representation.rep | used_representation -> ^representation
    %^item = String_representation_item%
    ^item.string_value = @value
    ^representation.items -> ^item
    /representing_text_context(...)/
    %^context = $representing_text_context.context%
    ^representation.context_of_items -> ^context
end
