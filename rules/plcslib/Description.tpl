plcs-rules 1

template Description
  about 'Describes an object in words.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter text: text, called 'description', about 'The description.'
  parameter item: entity any, about 'What is described.'
  reference descriptor
  path
    %^descriptor = Descriptor%
    ^descriptor.parent -> @item
    LocalizedString
    LocalizedString.parent -> ^descriptor
    LocalizedString.value = @text
end
