plcs-rules 1

template assigning_descriptor
  about 'Describes an instance in words.'
  topic 'Messages and documents'
  keywords 'description', 'note', 'remark', 'comment'
  inferred 'The whole path.'
  parameter descr: text, called 'description', example 'Night navigation', about 'The description.'
  parameter class_name: class in ecl_id, default 'Description', about 'The kind of description.'
  parameter is_assigned_to: entity any, about 'What is described.'
  reference assignment
  path
    %^assignment = Document_assignment%
    ^assignment.is_assigned_to -> @is_assigned_to
    /assigning_reference_data(items=^assignment, ...)/
    %^document = Document%
    ^document.name = '/IGNORE'
    ^document.description = @descr
    ^assignment.assigned_document -> ^document
    optional /assigning_reference_data(class_name=prefer 'Descriptor', items=^document)/
end
