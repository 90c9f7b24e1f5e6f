plcs-rules 1

template StateAssertion
  about 'Says what state an object is in.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter state: class, about 'The state: an individual of a class, or a class.'
  parameter item: entity any, about 'What is in that state.'
  reference assignment
  path
    %^assignment = StateAssignment%
    ^assignment.parent -> @item
    %^state = StateObserved%
    ^assignment.AssignedState -> ^state
    %^definition = StateDefinition%
    StateAssertion
    StateAssertion.AssertedState -> ^state
    StateAssertion.ConformanceState -> ^definition
    /DefinedAs(individual=@state, item=^definition)/
    or /SameAs(individual=@state, item=^definition)/
end
