plcs-rules 1

template representing_work_done extends representing_activity_actual
  about 'Work that was done in answer to a work order.'
  topic 'Maintenance'
  keywords 'repair', 'job', 'maintenance', 'inspection', 'servicing'
  record 'work done'
  when directed_activity
  overrides representing_product_usage
  parameter role: class in role_ecl_id, default 'Activity_input'
  parameter items: entity any, many, optional, inferred, called 'item worked on', about 'What was worked on.'
  parameter directed_activity: entity Directed_activity, inferred, called 'directed activity',
    about 'The activity that the work order directs.'
  check discouraged(
    by='Activity_status.assigned_activity', help='give the state with assigning_asserted_state instead')
  path
    /assigning_activity(role_class_name=@role, assigned_activity=^act_act, ...)/
    Activity_happening
    Activity_happening.description = '/IGNORE'
    Activity_happening.relating_activity -> ^act_act
    Activity_happening.related_activity -> @directed_activity
end
