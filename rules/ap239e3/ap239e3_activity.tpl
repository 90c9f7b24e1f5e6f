plcs-rules 1

template ap239e3_activity
  about 'An activity that has taken place, and that is neither a product''s usage nor maintenance.'
  topic 'Records of edition 3'
  inferred 'The whole template, since none is published for edition 3.'
  model ap239e3
  record 'activity' named by id
  parameter id: text, known, closed, called 'identifier', about 'The identifier. Any other must be a name or a revision.'
  parameter id.role: class, within 'activity identifier', called 'identifier class', about 'The kind of identifier.'
  parameter id.context: entity any, optional, called 'identifier owner', about 'Who owns the identifier.'
  parameter name: text, optional, about 'A name.'
  parameter name.role: class, within 'name' | Name, optional, called 'name class', about 'The kind of name.'
  parameter revision: text, optional, about 'A whole number, which is higher for each correction.'
  parameter revision.role: class, within 'version identifier', optional, called 'revision class',
    about 'The kind of revision.'
  parameter type: class, within 'actual activity', called 'activity type', about 'The kind of activity.'
  parameter start: datetime, free, optional, called 'start date', about 'When it started.'
  parameter finish: datetime, free, optional, called 'end date', about 'When it ended.'
  parameter method: entity ActivityMethod, optional, about 'The method that was followed.'
  reference activity
  key 'Unique activity' like representing_activity_actual: id, id.role, id.context
  check own_period(start=@start, end=@finish)
  path
    %^activity = ActualActivity%
    ^activity.ActualStartDate = @start
    ^activity.ActualEndDate = @finish
    ^activity.ChosenMethod -> @method
    %^type = ExternalOwlClass%
    ^type.Class = @type
    ^activity.ActivityType -> ^type
    /ap239e3_identifier(id=@id, role=@id.role, context=@id.context, item=^activity)/
    /ap239e3_identifier(id=@name, role=@name.role, item=^activity)/
    /ap239e3_identifier(id=@revision, role=@revision.role, item=^activity)/
end
