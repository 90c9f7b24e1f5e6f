plcs-rules 1

template Observed
  about 'Says in words what was seen of an object.'
  topic 'Parts of PLCSlib XML'
  inferred 'The whole template.'
  model plcslib
  parameter text: text, called 'observation', about 'What was seen.'
  parameter class: class, about 'The kind of observation.'
  parameter item: entity any, about 'What it was seen of, or during.'
  reference assignment
  path
    %^assignment = ObservationAssignment%
    ^assignment.parent -> @item
    %^observation = Observation%
    ^assignment.AssignedObservation -> ^observation
    /Classifier(class=@class, item=^observation)/
    /Description(text=@text, item=^observation)/
end
