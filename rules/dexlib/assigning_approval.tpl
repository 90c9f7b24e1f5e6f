plcs-rules 1

template assigning_approval
  about 'Says that instances are approved, rejected or still to be approved.'
  topic 'Dates, states and approvals'
  keywords 'sign-off'
  inferred 'The parameters after status.'
  parameter status: class in status_ecl_id, within State_of_approval, example 'Approved', about 'The state of approval.'
  parameter items: entity any, many, about 'What has that state.'
  reference approval, assignment
  path
    %^assignment = Approval_assignment%
    ^assignment.items -> @items
    %^approval = Approval%
    ^assignment.assigned_approval -> ^approval
    %^status = Approval_status%
    ^approval.status -> ^status
    /assigning_reference_data(class_name=@status, ecl_id=@status_ecl_id, items=^status)/
end
