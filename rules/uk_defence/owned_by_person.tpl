plcs-rules 1

template owned_by_person
  about 'Makes a member of an organization the owner of an identifier.'
  topic 'Identifiers and classes'
  inferred 'The whole template.'
  parameter last_name: text, default '/NULL', about 'The owner''s family name.'
  parameter org_id: text, example 'K1234', about 'The code of the owner''s organization.'
  parameter items: entity Identification_assignment, many, about 'The identifier.'
  reference assignment
  path
    %^assignment = Organization_or_person_in_organization_assignment%
    ^assignment.items -> @items
    /assigning_reference_data(class_name=only 'Owner_of', items=^assignment)/
    /representing_person_in_organization(org_id_class_name=prefer 'Organization_identification_code', ...)/
    %^owner = $representing_person_in_organization.person_in_organization%
    ^assignment.assigned_entity -> ^owner
end
