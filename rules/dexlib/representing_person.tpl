plcs-rules 1

template representing_person
  about 'A person, of no particular organization.'
  topic 'People, organizations and places'
  inferred 'The parameters are those of representing_person_in_organization.'
  parameter last_name: text, example 'Recorder A', about 'The family name.'
  parameter first_name: text, optional, about 'The given name.'
  reference person
  path
    %^person = Person%
    ^person.last_name = @last_name
    ^person.first_name = @first_name
end
