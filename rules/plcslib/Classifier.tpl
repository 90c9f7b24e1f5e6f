plcs-rules 1

template Classifier
  about 'Makes an object a member of a class.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter class: class, about 'The class.'
  parameter item: entity any, about 'What is classified.'
  reference classification
  path
    %^classification = Classification%
    ^classification.parent -> @item
    %^class = ExternalOwlClass%
    ^class.Class = @class
    ^classification.classRef -> ^class
end
