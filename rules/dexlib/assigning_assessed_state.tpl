plcs-rules 1

template assigning_assessed_state
  about 'Says what state an instance is judged to be in, where that is not certain.'
  topic 'Dates, states and approvals'
  inferred 'The whole path.'
  parameters from assigning_asserted_state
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
    State_assessment
    State_assessment.assessed_state -> ^state
    State_assessment.comparable_state -> ^definition
end
