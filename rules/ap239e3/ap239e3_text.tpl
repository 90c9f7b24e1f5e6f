plcs-rules 1

template ap239e3_text
  about 'Describes an object in words, with no Descriptor around them.'
  topic 'Parts of edition 3'
  inferred 'The whole template.'
  model ap239e3
  parameter text: text, about 'The description.'
  parameter item: entity any, about 'What is described.'
  reference string
  path
    %^string = LocalizedString%
    ^string.parent -> @item
    ^string.Text = @text
end
