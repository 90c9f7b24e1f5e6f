plcs-rules 1

template Located
  about 'Says where an object is, or where it took place.'
  topic 'Parts of PLCSlib XML'
  model plcslib
  parameter location: entity Location, called 'location', about 'The place.'
  parameter role: class, called 'location role', about 'What the location is to the object.'
  parameter item: entity any, about 'What has the location.'
  reference assignment
  path
    %^assignment = LocationAssignment%
    ^assignment.parent -> @item
    ^assignment.AssignedLocation -> @location
    /Classifier(class=@role, item=^assignment)/
end
