plcs-rules 1

template assigning_symptom
  about 'Says in words what was found to be wrong during an activity. It is the part of assigning_observation that the'
    'field failure reads.'
  topic 'Maintenance'
  inferred 'The whole template.'
  parameter description: text, called 'failure', example 'Pressure low', about 'What was found.'
  parameter class_name: class in ecl_id, default 'Symptom', about 'The kind of observation.'
  parameter activity: entity Activity_actual, example 'representing_work_done', about 'What was going on.'
  parameter id: text, example 'JOB-31 failure', about 'The identifier that a call gives the observation.'
  parameter id_owner: text, example 'Northfield Aero', about 'The owner of that identifier.'
  parameters from representing_date_time
  reference observation
  path
    %^observation = Observation%
    ^observation.observed_during -> @activity
    /assigning_reference_data(items=^observation, ...)/
    /assigning_descriptor(descr=@description, class_name=only 'Description', is_assigned_to=^observation)/
    optional /assigning_identification(
      id=@id, id_class_name=prefer 'Observation_identification_code', org_id=@id_owner, items=^observation)/
    optional /assigning_time(date_class_name=prefer 'Date_actual_observation', items=^observation, ...)/
end
