plcs-rules 1

template ap239e3_description
  about 'Describes an object in words.'
  topic 'Parts of edition 3'
  inferred 'The whole template.'
  model ap239e3
  parameter text: text, about 'The description.'
  parameter item: entity any, about 'What is described.'
  reference descriptor
  path
    %^descriptor = Descriptor%
    ^descriptor.parent -> @item
    LocalizedString
    LocalizedString.parent -> ^descriptor
    LocalizedString.Text = @text
end
