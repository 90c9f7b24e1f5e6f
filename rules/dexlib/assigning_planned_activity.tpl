plcs-rules 1

template assigning_planned_activity
  about 'Says which planned activity an actual one has carried out.'
  topic 'Usage and activities'
  inferred 'The name and the parameters.'
  parameter actual: entity Activity_actual, called 'actual activity', example 'representing_activity_actual',
    about 'What happened.'
  parameter planned: entity Activity, except Activity_actual, called 'planned activity',
    example 'representing_planned_activity', about 'What was planned.'
  reference happening
  path
    %^happening = Activity_happening%
    ^happening.description = '/IGNORE'
    ^happening.relating_activity -> @actual
    ^happening.related_activity -> @planned
end
