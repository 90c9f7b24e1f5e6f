plcs-rules 1

template DatedEvent
  about 'Gives an object a date and time, and says what happened then.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter date: datetime, about 'The time, in UTC.'
  parameter role: class, about 'What happened at that time.'
  parameter item: entity any, about 'What the date is of.'
  reference assignment
  path
    %^assignment = DateTimeAssignment%
    ^assignment.parent -> @item
    ^assignment.AssignedDate = @date
    /Classifier(class=@role, item=^assignment)/
end
