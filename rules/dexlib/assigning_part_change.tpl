plcs-rules 1

template assigning_part_change
  about 'Finds the parts that a step of a job took out or put in, whether or not that step is a record by itself.'
    'Rules and fields read it. To write such a step, call representing_part_change.'
  topic 'Maintenance'
  inferred 'The whole template.'
  parameter parts: entity any, many, called 'part', example 'representing_product_as_realized', about 'The parts.'
  parameter change: class in change_ecl_id, example 'Removal', about 'What was done with the parts.'
  parameter job: entity Activity_actual, example 'representing_work_done', about 'The job.'
  parameter method: entity Activity_method, about 'The typical activity that the step followed.'
  parameter id: text, example 'JOB-31 removal', about 'The identifier that a call gives the step.'
  parameter id_owner: text, example 'Northfield Aero', about 'The owner of that identifier.'
  reference link
  path
    %^link = Activity_relationship%
    ^link.relating_activity -> @job
    %^step = Activity%
    ^step.chosen_method -> @method
    ^link.related_activity -> ^step
    /assigning_reference_data(class_name=@change, ecl_id=@change_ecl_id, items=^step)/
    optional /assigning_identification(
      id=@id, id_class_name=prefer 'Activity_identification_code', org_id=@id_owner, items=^step)/
    %^role = Applied_activity_assignment%
    ^role.assigned_activity -> ^step
    ^role.items -> @parts
end
