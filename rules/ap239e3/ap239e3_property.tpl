plcs-rules 1

template ap239e3_property
  about 'Gives an object the values of a property.'
  topic 'Parts of edition 3'
  inferred 'The whole template.'
  model ap239e3
  parameter role: class, about 'What the values are.'
  parameter item: entity any, about 'What has the property.'
  reference assignment
  path
    %^assignment = PropertyValueAssignment%
    ^assignment.parent -> @item
    %^class = ExternalOwlClass%
    ^class.Class = @role
    ^assignment.Role -> ^class
end
