plcs-rules 1

template assigning_identification_with_no_organization
  about 'Gives instances an identifier or a name that has no owner.'
  topic 'Identifiers and classes'
  parameter id: text, called 'identifier', example 'ID-1', about 'The identifier or name.'
  parameter id_class_name: class in id_ecl_id, within Identifier_type, called 'identifier class', example 'Name',
    about 'The kind of identifier.'
  parameter items: entity any, many, about 'What is identified.'
  reference identification
  path
    %^identification = Identification_assignment%
    ^identification.identifier = @id
    ^identification.items -> @items
    /assigning_reference_data(class_name=@id_class_name, ecl_id=@id_ecl_id, items=^identification)/
end
