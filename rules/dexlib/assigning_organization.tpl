plcs-rules 1

template assigning_organization
  about 'Gives an organization a role in instances: their owner, maintainer or contractor.'
  topic 'People, organizations and places'
  parameters from representing_organization
  parameter org_assgn_class_name: class in org_assgn_ecl_id, called 'role', example 'Maintainer_of',
    about 'The organization''s role.'
  parameter items: entity any, many, about 'What the organization has that role in.'
  reference assignment
  path
    %^assignment = Organization_or_person_in_organization_assignment%
    ^assignment.items -> @items
    /assigning_reference_data(class_name=@org_assgn_class_name, ecl_id=@org_assgn_ecl_id, items=^assignment)/
    /representing_organization(...)/
    %^organization = $representing_organization.organization%
    ^assignment.assigned_entity -> ^organization
end
