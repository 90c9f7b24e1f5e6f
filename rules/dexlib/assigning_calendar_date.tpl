plcs-rules 1

template assigning_calendar_date
  about 'Gives instances a date with no time of day, and says what happened then.'
  topic 'Dates, states and approvals'
  inferred 'The parameters are named after those of assigning_time.'
  parameter date_class_name: class in date_ecl_id, called 'date', example 'Date_planned_start',
    about 'What happened on that day.'
  parameter year: integer, example '2024', about 'The year.'
  parameter month: integer, example '3', about 'The month, from 1 to 12.'
  parameter day: integer, example '12', about 'The day of the month.'
  parameter items: entity any, many, about 'What the date is of.'
  reference assignment
  path
    %^assignment = Date_or_date_time_assignment%
    ^assignment.items -> @items
    /assigning_reference_data(class_name=@date_class_name, ecl_id=@date_ecl_id, items=^assignment)/
    %^date = Calendar_date%
    ^date.year_component = @year
    ^date.month_component = @month
    ^date.day_component = @day
    ^assignment.assigned_date -> ^date
end
