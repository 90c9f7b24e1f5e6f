plcs-rules 1

template assigning_symptom
  about 'Says in words what was found to be wrong during an activity. It is the part of assigning_observation that the'
    'field failure reads.'
  topic 'Maintenance'
  inferred 'The whole template.'
  parameter description: text, called 'failure', example 'Pressure low', about 'What was found.'
  parameter class_name: class in ecl_id, default 'Symptom', about 'The kind of observation.'
  parameter activity: entity Activity_actual, example 'representing_work_done', about 'What was going on.'
  reference observation
  path
    %^observation = Observation%
    ^observation.observed_during -> @activity
    /assigning_reference_data(items=^observation, ...)/
    /assigning_descriptor(descr=@description, class_name=only 'Description', is_assigned_to=^observation)/
end
