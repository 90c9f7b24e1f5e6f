plcs-rules 1

template Measured
  about 'Gives an object a property that is a number with a unit.'
  topic 'Parts of PLCSlib XML'
  inferred 'The whole template.'
  model plcslib
  parameter value: real, about 'The number.'
  parameter property: class, about 'The kind of property.'
  parameter unit: class, about 'The unit.'
  parameter item: entity any, about 'What has the property.'
  reference assignment
  path
    %^assignment = PropertyValueAssignment%
    ^assignment.parent -> @item
    %^value = NumericalValue%
    ^value.parent -> ^assignment
    ^value.ValueComponent = @value
    %^definition = ExternalPropertyDefinition%
    ^value.Definition -> ^definition
    %^property = ExternalOwlClass%
    ^property.Class = @property
    ^definition.Definition -> ^property
    %^unit = ExternalUnit%
    ^value.Unit -> ^unit
    %^class = ExternalOwlClass%
    ^class.Class = @unit
    ^unit.Definition -> ^class
end
