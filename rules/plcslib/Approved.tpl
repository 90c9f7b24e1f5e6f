plcs-rules 1

template Approved
  about 'Gives an object an approval, whose class is its status.'
  topic 'Parts of PLCSlib XML'
  inferred 'The whole template.'
  model plcslib
  parameter status: class, called 'approval status', about 'What has been decided, such as Withdrawn.'
  parameter item: entity any, about 'What the approval is of.'
  reference assignment
  path
    %^assignment = ApprovalAssignment%
    ^assignment.parent -> @item
    %^approval = Approval%
    ^assignment.AssignedApproval -> ^approval
    /Classifier(class=@status, item=^approval)/
end
