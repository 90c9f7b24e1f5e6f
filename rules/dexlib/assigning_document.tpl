plcs-rules 1

template assigning_document
  about 'Attaches a document to an instance.'
  topic 'Messages and documents'
  inferred 'That the role may be left out.'
  parameter assigned_document: entity any, called 'document', example 'representing_document', about 'The document.'
  parameter doc_ass_role: class in doc_ar_ecl_id, optional, called 'role', example 'Document_reference',
    about 'What the document is to the instance.'
  parameter is_assigned_to: entity any, example 'representing_activity_actual', about 'What it is attached to.'
  reference assignment
  path
    %^assignment = Document_assignment%
    ^assignment.is_assigned_to -> @is_assigned_to
    ^assignment.assigned_document -> @assigned_document
    /assigning_reference_data(class_name=@doc_ass_role, ecl_id=@doc_ar_ecl_id, items=^assignment)/
end
