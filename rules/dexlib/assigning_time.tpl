plcs-rules 1

template assigning_time
  about 'Gives instances a date and time, and says what happened then.'
  topic 'Dates, states and approvals'
  keywords 'date', 'start', 'end', 'end date', 'start date'
  parameter date_class_name: class in date_ecl_id, called 'date', example 'Date_planned_start',
    about 'What happened at that time.'
  parameters from representing_date_time
  parameter items: entity any, many, about 'What the date is of.'
  reference assignment
  path
    %^assignment = Date_or_date_time_assignment%
    ^assignment.items -> @items
    /assigning_reference_data(class_name=@date_class_name, ecl_id=@date_ecl_id, items=^assignment)/
    /representing_date_time(...)/
    %^date_time = $representing_date_time.date_time%
    ^assignment.assigned_date -> ^date_time
end
