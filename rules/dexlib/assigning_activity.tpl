plcs-rules 1

template assigning_activity
  about 'Says what an activity used, worked on or made.'
  topic 'Usage and activities'
  parameter role_class_name: class in role_ecl_id, called 'role', example 'Activity_input',
    about 'The role of the items in the activity.'
  parameter assigned_activity: entity Activity, called 'activity', about 'The activity.'
  parameter items: entity any, many, about 'What has that role.'
  reference assignment, appl_act
  path
    %^assignment = Applied_activity_assignment%
    %^appl_act = ^assignment%
    ^assignment.assigned_activity -> @assigned_activity
    ^assignment.items -> @items
    /assigning_reference_data(class_name=@role_class_name, ecl_id=@role_ecl_id, items=^assignment)/
end
