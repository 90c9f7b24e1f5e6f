plcs-rules 1

template ap239e3_activity_role
  about 'Says what an object is to an activity.'
  topic 'Parts of edition 3'
  inferred 'The whole template.'
  model ap239e3
  parameter activity: entity Activity, about 'The activity.'
  parameter role: class, about 'What the object is to it.'
  parameter item: entity any, about 'The object.'
  reference assignment
  path
    %^assignment = ActivityAssignment%
    ^assignment.AssignedActivity -> @activity
    ^assignment.parent -> @item
    %^class = ExternalOwlClass%
    ^class.Class = @role
    ^assignment.Role -> ^class
end
