plcs-rules 1

template representing_typical_activity
  about 'A kind of activity, as a manual sets it out: the method that actual activities follow.'
  topic 'Usage and activities'
  keywords 'method', 'procedure', 'task'
  supporting 'typical activity' named by id
  when id
  parameter id: text, example 'Training sortie'
  parameter id_class_name: class in id_ecl_id, default 'Activity_method_identification_code'
  parameter id_owner: text
  parameter id_owner_class_name: class in id_owner_ecl_id, default 'Organization_name'
  parameter type: class in type_ecl_id, default 'Typical_activity', about 'The kind of method.'
  reference typical_activity
  key 'Unique typical activity': id, id_class_name, id_owner, id_owner_class_name
  path
    %^typical_activity = Activity_method%
    ^typical_activity.description = '/IGNORE'
    ^typical_activity.consequence = '/IGNORE'
    /assigning_identification(
      org_id=@id_owner, org_id_class_name=@id_owner_class_name, org_id_ecl_id=@id_owner_ecl_id,
      items=^typical_activity, ...)/
    optional /assigning_reference_data(class_name=@type, ecl_id=@type_ecl_id, items=^typical_activity)/
end
