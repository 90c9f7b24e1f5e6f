plcs-rules 1

template identifier
  about 'Gives instances an identifier of UK Defence. Its source may be any identified organization, or a person in'
    'one; an information system is written as an organization.'
  topic 'Identifiers and classes'
  inferred 'The whole path.'
  parameter ID: text, called 'identifier', example 'CPU-1', about 'The identifier.'
  parameter source_organization: text, called 'source organization', example 'K1234',
    about 'The code of the organization that made the identifier.'
  parameter type: class, called 'identifier class', example 'Identification_code',
    about 'The kind of identifier, from urn:plcs:rdl:uk_defence.'
  parameter items: entity any, many, about 'What is identified.'
  reference identification
  path
    /assigning_identification_with_no_organization(
      id=@ID, id_class_name=@type, id_ecl_id='urn:plcs:rdl:uk_defence', items=@items)/
    %^identification = $assigning_identification_with_no_organization.identification%
    /assigning_organization(
      org_id=@source_organization, org_id_class_name=prefer 'Organization_identification_code',
      org_assgn_class_name=only 'Owner_of', items=^identification)/
    or /owned_by_person(org_id=@source_organization, items=^identification)/
end
