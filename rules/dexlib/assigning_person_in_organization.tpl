plcs-rules 1

template assigning_person_in_organization
  about 'Gives a member of an organization a role in instances.'
  topic 'People, organizations and places'
  inferred 'The parameters are named after those of assigning_organization.'
  parameter person_in_organization: entity Person_in_organization, called 'person', about 'The person.'
  parameter role_class_name: class in role_ecl_id, called 'role', example 'Creator_of', about 'The person''s role.'
  parameter items: entity any, many, about 'What the person has that role in.'
  reference assignment
  path
    %^assignment = Organization_or_person_in_organization_assignment%
    ^assignment.items -> @items
    ^assignment.assigned_entity -> @person_in_organization
    /assigning_reference_data(class_name=@role_class_name, ecl_id=@role_ecl_id, items=^assignment)/
end
