plcs-rules 1

template representing_date_time
  about 'A day and a time of day, in a time zone.'
  topic 'Dates, states and approvals'
  parameter year: integer, example '2024', about 'The year.'
  parameter month: integer, example '3', about 'The month, from 1 to 12.'
  parameter day: integer, example '12', about 'The day of the month.'
  parameter hour: integer, called 'time of day', example '9', about 'The hour, from 0 to 23.'
  parameter minute: integer, optional, about 'The minute.'
  parameter second: real, optional, about 'The second.'
  parameter sense: enumeration ahead | exact | behind, default 'exact', example 'exact',
    about 'Whether the time is ahead of UTC, is UTC, or is behind it.'
  parameter hour_offset: integer, default '0', about 'The hours by which it is ahead or behind.'
  parameter minute_offset: integer, optional, about 'The further minutes by which it is ahead or behind.'
  reference date_time
  check time_zone(sense=@sense, hours=@hour_offset, minutes=@minute_offset)
  path
    %^date_time = Date_time%
    %^date = Calendar_date%
    ^date.year_component = @year
    ^date.month_component = @month
    ^date.day_component = @day
    ^date_time.date_component -> ^date
    %^time = Local_time%
    ^time.hour_component = @hour
    ^time.minute_component = @minute
    ^time.second_component = @second
    ^date_time.time_component -> ^time
    %^zone = Time_offset%
    ^zone.hour_offset = @hour_offset
    ^zone.minute_offset = @minute_offset
    ^zone.sense = @sense
    ^time.zone -> ^zone
end
