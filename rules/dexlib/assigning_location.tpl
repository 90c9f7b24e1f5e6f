plcs-rules 1

template assigning_location
  about 'Says where an instance is, or where it took place.'
  topic 'People, organizations and places'
  keywords 'place', 'site', 'airfield'
  parameter la_class_name: class in la_ecl_id, called 'location role', example 'Actual_start_location',
    about 'What the location is to the instance.'
  parameters from representing_location
  parameter entity_for_location: entity any, about 'What has the location.'
  reference assignment
  path
    %^assignment = Location_assignment%
    ^assignment.entity_for_location -> @entity_for_location
    /assigning_reference_data(class_name=@la_class_name, ecl_id=@la_ecl_id, items=^assignment)/
    /representing_location(...)/
    %^location = $representing_location.location%
    ^assignment.location_for_assignment -> ^location
end
