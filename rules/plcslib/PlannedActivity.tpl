plcs-rules 1

template PlannedActivity
  about 'An activity that is yet to happen, and that no work order directs.'
  topic 'Records of PLCSlib XML'
  inferred 'The mapping of every property to XML, and the key.'
  model plcslib
  record 'planned activity' named by ids
  except ActivityActual | DirectedActivity
  provisional when ids, ids.role
  parameter ids: text, known, closed, about 'The identifiers. Any other identifier must be a name.'
  parameter ids.role: class, within Activity_identification_code, default 'Activity_identification_code'
  parameter ids.context: entity any, optional
  parameter names: text, optional, called 'name', about 'The names.'
  parameter names.role: class, within Name, optional, called 'name class'
  parameter methodPlanned: entity ActivityMethod, single, optional, called 'method',
    about 'The method that is to be followed.'
  parameter creator: entity any, single, optional, about 'Who planned it.'
  reference activity
  key 'Unique planned activity': ids, ids.role, ids.context
  path
    %^activity = Activity%
    ^activity.ChosenMethod -> @methodPlanned
    /Identification(id=@ids, role=@ids.role, context=@ids.context, item=^activity)/
    /Identification(id=@names, role=@names.role, item=^activity)/
    %^party = OrganizationOrPersonInOrganizationAssignment%
    ^party.parent -> ^activity
    ^party.AssignedEntity -> @creator
    /Classifier(class=only 'Creator_of', item=^party)/
end
