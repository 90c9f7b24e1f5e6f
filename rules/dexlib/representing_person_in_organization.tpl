plcs-rules 1

template representing_person_in_organization
  about 'A person, as a member of an organization.'
  topic 'People, organizations and places'
  keywords 'recorder', 'technician', 'pilot'
  inferred 'The whole template.'
  supporting 'person' named by last_name
  when last_name
  parameters from representing_person
  parameters from representing_organization
  reference person_in_organization, person
  path
    %^person_in_organization = Person_in_organization%
    /representing_person(...)/
    %^person = $representing_person.person%
    ^person_in_organization.concerned_person -> ^person
    optional /representing_organization(...)/
    %^organization = $representing_organization.organization%
    ^person_in_organization.containing_organization -> ^organization
end
