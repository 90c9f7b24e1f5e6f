plcs-rules 1

template representing_part_change
  about 'The step of a job in which parts were taken out of a product, or put in. It belongs to the record of the job,'
    'and is no record by itself.'
  topic 'Maintenance'
  keywords 'removed', 'fitted', 'removal', 'installation', 'replacement'
  inferred 'The whole template. The class of the link to the job tells it from an activity that is reported by itself.'
  supporting 'part change' named by id
  when change, job, 'Activity_relationship'
  overrides representing_activity_actual
  parameter id: text, known, example 'JOB-31 removal', about 'The step''s identifier.'
  parameter id_class_name: class in id_ecl_id, within Activity_identification_code,
    default 'Activity_identification_code'
  parameter id_owner: text
  parameter id_owner_class_name: class in id_owner_ecl_id, default 'Organization_name'
  parameter change: class in change_ecl_id, within Removal | Installation, example 'Removal',
    about 'Whether the parts were taken out or put in.'
  parameter parts: entity any, many, called 'part', example 'representing_product_as_realized',
    about 'The serialised parts.'
  parameter job: entity Activity_actual, example 'representing_work_done', about 'The job that it is a step of.'
  parameter method: entity Activity_method, about 'The typical activity that was followed.'
  parameter date_class_name: class in date_ecl_id, within Date_actual_start | Date_actual_end,
    called 'start or end date', example 'Date_actual_start', about 'Whether the time is the start or the end.'
  parameters from representing_date_time
  reference activity
  path
    %^activity = Activity_actual%
    ^activity.description = '/IGNORE'
    ^activity.chosen_method -> @method
    /assigning_identification(
      org_id=@id_owner, org_id_class_name=@id_owner_class_name, org_id_ecl_id=@id_owner_ecl_id,
      items=^activity, ...)/
    /assigning_time(items=^activity, ...)/
    /assigning_reference_data(class_name=@change, ecl_id=@change_ecl_id, items=^activity)/
    /assigning_activity(role_class_name='Activity_input', assigned_activity=^activity, items=@parts)/
    %^link = Activity_relationship%
    ^link.relating_activity -> @job
    ^link.related_activity -> ^activity
    /assigning_reference_data(class_name='Activity_relationship', items=^link)/
end
