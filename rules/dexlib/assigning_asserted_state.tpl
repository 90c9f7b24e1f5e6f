plcs-rules 1

template assigning_asserted_state
  about 'Says what state an instance is in.'
  topic 'Dates, states and approvals'
  keywords 'status'
  inferred 'The whole path.'
  when assigned_to
  parameter state_class_name: class in state_ecl_id, within State_definition, called 'state',
    example 'Deferred_activity', about 'The state.'
  parameter assigned_to: entity any, about 'What is in that state.'
  reference assignment, state
  path
    %^assignment = Applied_state_assignment%
    ^assignment.assigned_to -> @assigned_to
    %^role = State_role%
    ^assignment.role -> ^role
    %^state = State_observed%
    ^assignment.described_state -> ^state
    %^definition = State_definition%
    /assigning_reference_data(class_name=@state_class_name, ecl_id=@state_ecl_id, items=^definition)/
    State_assertion
    State_assertion.asserted_state -> ^state
    State_assertion.conformance_state -> ^definition
end
