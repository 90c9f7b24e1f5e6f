plcs-rules 1

template ActivityRole
  about 'Says what an activity used, worked on or made.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter activity: entity Activity, about 'The activity.'
  parameter role: class, about 'The role of the object in the activity.'
  parameter item: entity any, about 'What has that role: the object that holds the assignment.'
  reference assignment
  path
    %^assignment = ActivityAssignment%
    ^assignment.AssignedActivity -> @activity
    ^assignment.parent -> @item
    /Classifier(class=@role, item=^assignment)/
end
