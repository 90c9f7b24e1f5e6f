plcs-rules 1

template ResourceUsed
  about 'Says what resource an activity has used.'
  topic 'Parts of PLCSlib XML'
  inferred 'The whole template.'
  model plcslib
  parameter resource: entity ResourceAsRealized, about 'The resource.'
  parameter item: entity any, about 'The activity.'
  reference assignment
  path
    %^assignment = ResourceAsRealizedAssignment%
    ^assignment.parent -> @item
    ^assignment.AssignedResource -> @resource
end
