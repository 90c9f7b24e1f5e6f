plcs-rules 1

template representing_organization
  about 'An organization, known by a code or a name.'
  topic 'People, organizations and places'
  keywords 'company', 'supplier', 'owner', 'organisation'
  supporting 'organization' named by org_id
  shared
  when org_id
  parameter org_id: text, called 'organization', example 'Northfield Aero', about 'The organization''s code or name.'
  parameter org_id_class_name: class in org_id_ecl_id, within Organization_identification_code | Organization_name,
    default 'Organization_name', called 'organization identifier class', about 'Whether that is a code or a name.'
  reference organization
  key 'Unique organization': org_id, org_id_class_name
  path
    %^organization = Organization%
    ^organization.id = '/IGNORE'
    /assigning_identification_with_no_organization(
      id=@org_id, id_class_name=@org_id_class_name, id_ecl_id=@org_id_ecl_id, items=^organization)/
end
