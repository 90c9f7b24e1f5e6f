plcs-rules 1

template assigning_observation
  about 'Something that was seen, such as the symptom of a fault.'
  topic 'Maintenance'
  keywords 'symptom', 'defect', 'fault', 'snag'
  inferred 'The names of the parameters, the text as a description, and the key.'
  record 'observation' named by id
  provisional when id, id_class_name
  parameter id: text, example 'OBS-3'
  parameter id_class_name: class in id_ecl_id, within Observation_identification_code,
    default 'Observation_identification_code'
  parameter id_owner: text, optional, example 'Northfield Aero'
  parameter id_owner_class_name: class in id_owner_ecl_id, default 'Organization_name'
  parameter description: text, optional, example 'Left brake drags', about 'What was seen, in words.'
  parameter class_name: class in ecl_id, optional, example 'Symptom', about 'The kind of observation.'
  parameter date_class_name: class in date_ecl_id, within Date_actual_observation, default 'Date_actual_observation',
    about 'The kind of date.'
  parameters from representing_date_time, optional
  parameter items: entity any, many, optional, called 'subject', example 'representing_product_as_realized',
    about 'What it was seen on.'
  parameter observed_during: entity Activity_actual, optional, called 'activity', about 'What was going on.'
  parameter observed_by: entity any, many, optional, called 'observer', about 'Who or what saw it.'
  parameter in_context: entity any, many, optional, called 'context', about 'What else it has to do with.'
  reference observation
  key 'Unique observation': id, id_class_name, id_owner, id_owner_class_name
  path
    %^observation = Observation%
    ^observation.observed_during -> @observed_during
    ^observation.observed_by -> @observed_by
    ^observation.in_context -> @in_context
    %^subject = Observation_item_selected%
    ^subject.contents -> @items
    ^observation.applies_to -> ^subject
    /assigning_identification_with_optional_organization(
      org_id=@id_owner, org_id_class_name=@id_owner_class_name, org_id_ecl_id=@id_owner_ecl_id,
      items=^observation, ...)/
    /assigning_reference_data(items=^observation, ...)/
    /assigning_time(items=^observation, ...)/
    /assigning_descriptor(descr=@description, class_name=only 'Description', is_assigned_to=^observation)/
end
