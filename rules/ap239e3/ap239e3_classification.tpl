plcs-rules 1

template ap239e3_classification
  about 'Gives an object a class.'
  topic 'Parts of edition 3'
  inferred 'The whole template.'
  model ap239e3
  parameter class: class, about 'The class.'
  parameter item: entity any, about 'What is classified.'
  reference classification
  path
    %^classification = Classification%
    ^classification.parent -> @item
    %^class = ExternalOwlClass%
    ^class.Class = @class
    ^classification.Class -> ^class
end
