plcs-rules 1

template representing_directed_activity
  about 'An activity that a work order directs.'
  topic 'Maintenance'
  inferred 'The whole template. It is the part of representing_work_order that an order may have again.'
  parameter work_order: entity Work_order, called 'work order', about 'The order that directs it.'
  parameter method: entity Activity_method, about 'The typical activity that is to be followed.'
  reference directed_activity
  path
    %^directed_activity = Directed_activity%
    ^directed_activity.directive -> @work_order
    ^directed_activity.chosen_method -> @method
end
