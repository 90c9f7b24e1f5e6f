plcs-rules 1

template representing_location
  about 'A place, known by an identifier.'
  topic 'People, organizations and places'
  inferred 'The parameters are those of assigning_location.'
  shared
  parameter loc_id: text, called 'location', example 'Apron 4', about 'The location''s identifier.'
  parameter loc_id_class_name: class in loc_id_ecl_id, default 'Location_identification_code'
  parameter loc_org_id: text
  parameter loc_org_id_class_name: class in loc_org_id_ecl_id, default 'Organization_name'
  reference location
  path
    %^location = Location%
    /assigning_identification(
      id=@loc_id, id_class_name=@loc_id_class_name, id_ecl_id=@loc_id_ecl_id,
      org_id=@loc_org_id, org_id_class_name=@loc_org_id_class_name, org_id_ecl_id=@loc_org_id_ecl_id,
      items=^location)/
end
