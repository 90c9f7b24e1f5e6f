plcs-rules 1

template PersonRole
  about 'Gives a person or an organization a role in an object.'
  topic 'Parts of PLCSlib XML'
  inferred 'The whole template.'
  model plcslib
  parameter person: entity Organization | Person | PersonInOrganization, about 'Who has the role.'
  parameter role: class, about 'The role.'
  parameter item: entity any, about 'What the role is in.'
  reference assignment
  path
    %^assignment = OrganizationOrPersonInOrganizationAssignment%
    ^assignment.parent -> @item
    ^assignment.AssignedEntity -> @person
    /Classifier(class=@role, item=^assignment)/
end
