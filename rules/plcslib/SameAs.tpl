plcs-rules 1

template SameAs
  about 'Says that an object is the same as an individual of the reference data.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter individual: class, about 'An individual of a class, or a class.'
  parameter item: entity any, about 'What is the same as it.'
  reference proxy
  path
    %^proxy = Proxy%
    ^proxy.parent -> @item
    %^individual = ExternalOwlObject%
    ^individual.Individual = @individual
    ^proxy.sameAsRef -> ^individual
end
