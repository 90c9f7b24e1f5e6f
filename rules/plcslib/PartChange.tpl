plcs-rules 1

template PartChange
  about 'Says which parts a step of a job took out or put in.'
  topic 'Parts of PLCSlib XML'
  inferred 'The whole template.'
  model plcslib
  parameter parts: entity any, many, called 'part', about 'The parts: the objects that hold the assignments.'
  parameter change: class, about 'What was done with the parts.'
  parameter job: entity Activity, about 'The job.'
  reference link
  path
    %^link = ActivityRelationship%
    ^link.parent -> @job
    %^step = Activity%
    ^link.Related -> ^step
    /Classifier(class=@change, item=^step)/
    %^role = ActivityAssignment%
    ^role.AssignedActivity -> ^step
    ^role.parent -> @parts
end
