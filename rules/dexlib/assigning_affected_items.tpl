plcs-rules 1

template assigning_affected_items
  about 'Says what a work request is about.'
  topic 'Maintenance'
  inferred 'The whole template. It is the part of representing_work_request that a request may have again.'
  parameter work_request: entity Work_request, called 'work request', about 'The request.'
  parameter items: entity any, many, example 'representing_part', about 'What the work is wanted on.'
  reference assignment
  path
    %^assignment = Affected_items_assignment%
    ^assignment.assigned_work_request -> @work_request
    ^assignment.items -> @items
end
