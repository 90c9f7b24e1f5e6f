plcs-rules 1

template assigning_identification extends assigning_identification_with_no_organization
  about 'Gives instances an identifier or a name, and says which organization owns it.'
  keywords 'id', 'name'
  parameter org_id: text, called 'identifier owner', example 'Northfield Aero', about 'The owner''s code or name.'
  parameter org_id_class_name: class in org_id_ecl_id, default 'Organization_name', called 'owner''s identifier class',
    about 'Whether that is a code or a name.'
  path
    /assigning_organization(org_assgn_class_name=only 'Owner_of', items=^identification, ...)/
end
