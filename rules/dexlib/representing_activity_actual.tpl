plcs-rules 1

template representing_activity_actual
  about 'An activity that has at least started, and that is neither a product''s usage nor work done under an order.'
  topic 'Usage and activities'
  inferred 'The limit on id_class_name, which is that of ActualProductUsage.'
  inferred 'The parameters of the key. They are the widest candidate, so a duplicate under them is one under any.'
  record 'activity' named by id
  parameter id: text, known, example 'ACT-1', about 'The activity''s identifier.'
  parameter id_class_name: class in id_ecl_id, within Activity_identification_code,
    default 'Activity_identification_code'
  parameter id_owner: text
  parameter id_owner_class_name: class in id_owner_ecl_id, default 'Organization_name'
  parameter method: entity Activity_method, about 'The typical activity that was followed.'
  parameter date_class_name: class in date_ecl_id, within Date_actual_start | Date_actual_end,
    called 'start or end date', example 'Date_actual_start', about 'Whether the time is the start or the end.'
  parameters from representing_date_time
  reference act_act
  key 'Unique activity actual': id, id_class_name, id_owner, id_owner_class_name
  check period(
    start=@date_class_name, start_class='Date_actual_start', end=@date_class_name, end_class='Date_actual_end')
  path
    %^act_act = Activity_actual%
    ^act_act.description = '/IGNORE'
    ^act_act.chosen_method -> @method
    /assigning_identification(
      org_id=@id_owner, org_id_class_name=@id_owner_class_name, org_id_ecl_id=@id_owner_ecl_id,
      items=^act_act, ...)/
    /assigning_time(items=^act_act, ...)/
end
