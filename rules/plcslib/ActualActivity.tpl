plcs-rules 1

template ActualActivity
  about 'An activity that has at least started, and that is neither a product''s usage nor work done under an order.'
  topic 'Records of PLCSlib XML'
  inferred 'The mapping of every property to XML, the limit on classifications, and the key.'
  model plcslib
  record 'activity' named by ids
  parameter ids: text, known, closed, about 'The identifiers. Any other identifier must be a name.'
  parameter ids.role: class, within Activity_identification_code, default 'Activity_identification_code'
  parameter ids.context: entity any, optional
  parameter names: text, optional, called 'name', about 'The names.'
  parameter names.role: class, within Name, optional, called 'name class'
  parameter revision: text, optional, about 'A whole number, which is higher for each correction.'
  parameter revision.role: class, within Version_identification_code, optional, called 'revision class'
  parameter actualStartDate: datetime, single, called 'start date', about 'When it started, in UTC.'
  parameter actualEndDate: datetime, single, optional, called 'end date', about 'When it ended, in UTC.'
  parameter status: class, within State_of_activity, single, closed, optional
  parameter classifications: class, within Activity, closed, optional, called 'classification',
    about 'The kinds of activity that it is.'
  parameter location: entity Location, many, optional, about 'Where it took place.'
  parameter plannedProductUsage: entity Activity, single, optional, called 'plan', about 'The planned activity.'
  parameter methodUsed: entity ActivityMethod, single, optional, called 'method', about 'The method that was followed.'
  parameter operator: entity any, many, optional, about 'Who carried it out.'
  reference activity
  key 'Unique activity' like representing_activity_actual: ids, ids.role, ids.context
  check period(start=@actualStartDate, end=@actualEndDate)
  path
    %^activity = ActivityActual%
    ^activity.ChosenMethod -> @methodUsed
    /Identification(id=@ids, role=@ids.role, context=@ids.context, item=^activity)/
    /Identification(id=@names, role=@names.role, item=^activity)/
    /Identification(id=@revision, role=@revision.role, item=^activity)/
    /DatedEvent(date=@actualStartDate, role=only 'Date_actual_start', item=^activity)/
    /DatedEvent(date=@actualEndDate, role=only 'Date_actual_end', item=^activity)/
    /StateAssertion(state=@status, item=^activity)/
    /Classifier(class=@classifications, item=^activity)/
    LocationAssignment
    LocationAssignment.parent -> ^activity
    LocationAssignment.AssignedLocation -> @location
    ActivityHappening
    ActivityHappening.parent -> ^activity
    ActivityHappening.Related -> @plannedProductUsage
    OrganizationOrPersonInOrganizationAssignment
    OrganizationOrPersonInOrganizationAssignment.parent -> ^activity
    OrganizationOrPersonInOrganizationAssignment.AssignedEntity -> @operator
end
