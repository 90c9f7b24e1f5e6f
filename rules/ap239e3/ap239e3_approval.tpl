plcs-rules 1

template ap239e3_approval
  about 'Gives an object an approval, whose class is its status.'
  topic 'Parts of edition 3'
  inferred 'The whole template.'
  model ap239e3
  parameter status: class, about 'What has been decided, such as Withdrawn.'
  parameter item: entity any, about 'What the approval is of.'
  reference assignment
  path
    %^assignment = ApprovalAssignment%
    ^assignment.parent -> @item
    %^approval = Approval%
    ^assignment.AssignedApproval -> ^approval
    /ap239e3_classification(class=@status, item=^approval)/
end
