plcs-rules 1

template assigning_observation_consequence
  about 'Says that an observation has led to a work request.'
  topic 'Maintenance'
  inferred 'The name and the parameters.'
  parameter observation: entity Observation, about 'What was seen.'
  parameter work_request: entity Work_request, called 'work request', about 'What was asked for.'
  reference consequence
  path
    %^consequence = Observation_consequence%
    ^consequence.infered_from | inferred_from -> @observation
    ^consequence.requests -> @work_request
end
