plcs-rules 1

template representing_planned_activity
  about 'An activity that is yet to happen, and that no work order directs. assigning_planned_activity ties the actual'
    'one to it.'
  topic 'Usage and activities'
  keywords 'plan', 'schedule'
  inferred 'The names of the parameters, the product and its role, and the key.'
  record 'planned activity' named by id
  provisional when id, id_class_name
  except Activity_actual | Directed_activity
  parameter id: text, example 'PLAN-1'
  parameter id_class_name: class in id_ecl_id, within Activity_identification_code,
    default 'Activity_identification_code'
  parameter id_owner: text, optional, example 'Northfield Aero'
  parameter id_owner_class_name: class in id_owner_ecl_id, default 'Organization_name'
  parameter method: entity Activity_method, about 'The typical activity that is to be followed.'
  parameter date_class_name: class in date_ecl_id, within Date_planned, default 'Date_planned_start',
    called 'planned date', about 'What is planned for that time.'
  parameters from representing_date_time, optional
  parameter role: class in role_ecl_id, default 'Activity_input'
  parameter items: entity any, many, optional, called 'product', about 'What is to be used or worked on.'
  reference activity
  key 'Unique planned activity': id, id_class_name, id_owner, id_owner_class_name
  path
    %^activity = Activity%
    ^activity.description = '/IGNORE'
    ^activity.chosen_method -> @method
    /assigning_identification_with_optional_organization(
      org_id=@id_owner, org_id_class_name=@id_owner_class_name, org_id_ecl_id=@id_owner_ecl_id,
      items=^activity, ...)/
    /assigning_time(items=^activity, ...)/
    /assigning_activity(role_class_name=@role, assigned_activity=^activity, ...)/
end
