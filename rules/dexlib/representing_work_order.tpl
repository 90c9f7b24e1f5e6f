plcs-rules 1

template representing_work_order
  about 'The authority to do some work, with the activity that it directs.'
  topic 'Maintenance'
  keywords 'order', 'job card'
  supporting 'work order' named by id
  when id
  parameter id: text, example 'WO-25'
  parameter id_class_name: class in id_ecl_id, within Work_order_identification_code,
    default 'Work_order_identification_code'
  parameter org_id: text
  parameter org_id_class_name: class in org_id_ecl_id, default 'Organization_name'
  parameter method: entity Activity_method, optional, inferred,
    about 'The method of the directed activity. Without one, the order directs none.'
  parameter activity_id: text, optional, inferred, called 'activity identifier', example 'DA-25',
    about 'The identifier of the directed activity.'
  parameter in_response_to: entity Work_request, many, optional, inferred, called 'work request',
    about 'The requests that it answers.'
  reference work_order, directed_activity
  key 'Unique work order': id, id_class_name, org_id, org_id_class_name
  path
    %^work_order = Work_order%
    ^work_order.in_response_to -> @in_response_to
    /assigning_identification(items=^work_order, ...)/
    %^directed_activity = Directed_activity%
    ^directed_activity.directive -> ^work_order
    ^directed_activity.chosen_method -> @method
    optional /assigning_identification(
      id=@activity_id, id_class_name=prefer 'Activity_identification_code',
      org_id=@org_id, org_id_class_name=@org_id_class_name, org_id_ecl_id=@org_id_ecl_id,
      items=^directed_activity)/
end
