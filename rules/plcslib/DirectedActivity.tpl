plcs-rules 1

template DirectedActivity
  about 'An activity that a work order directs.'
  topic 'Records of PLCSlib XML'
  inferred 'The mapping of every property to XML, and the key.'
  model plcslib
  record 'directed activity' named by ids
  provisional when ids, ids.role
  parameter ids: text, known, closed, about 'The identifiers. Any other identifier must be a name.'
  parameter ids.role: class, within Activity_identification_code, default 'Activity_identification_code'
  parameter ids.context: entity any, optional
  parameter names: text, optional, called 'name', about 'The names.'
  parameter names.role: class, within Name, optional, called 'name class'
  parameter workOrder: entity WorkOrder, single, called 'work order', about 'The order that directs it.'
  parameter methodPlanned: entity ActivityMethod, single, optional, called 'method',
    about 'The method that is to be followed.'
  reference activity
  key 'Unique directed activity': ids, ids.role, ids.context
  path
    %^activity = DirectedActivity%
    ^activity.Directive -> @workOrder
    ^activity.ChosenMethod -> @methodPlanned
    /Identification(id=@ids, role=@ids.role, context=@ids.context, item=^activity)/
    /Identification(id=@names, role=@names.role, item=^activity)/
end
