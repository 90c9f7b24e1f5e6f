plcs-rules 1

template DefinedAs
  about 'Gives a state definition its meaning through its Definition.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter individual: class, about 'An individual of a class, or a class.'
  parameter item: entity StateDefinition, about 'What is defined.'
  path
    %^individual = ExternalOwlObject%
    ^individual.Individual = @individual
    %^item = @item%
    ^item.Definition -> ^individual
end
