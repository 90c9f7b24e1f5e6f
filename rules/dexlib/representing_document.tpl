plcs-rules 1

template representing_document
  about 'A document that is known by an identifier or a name, such as a manual or a certificate.'
  topic 'Messages and documents'
  keywords 'manual', 'certificate'
  inferred 'The parameters after doc_org_id, and the key. No version of the document is made.'
  supporting 'document' named by doc_id
  provisional when doc_id, doc_id_class_name
  parameter doc_id: text, example 'AMM-32-41'
  parameter doc_id_class_name: class in doc_id_ecl_id, within Document_identification_code | Document_name,
    default 'Document_identification_code'
  parameter doc_org_id: text, optional, example 'Northfield Aero'
  parameter doc_org_id_class_name: class in doc_org_id_ecl_id, default 'Organization_name'
  reference document
  key 'Unique document': doc_id, doc_id_class_name, doc_org_id, doc_org_id_class_name
  path
    %^document = Document%
    ^document.name = '/IGNORE'
    /assigning_identification_with_optional_organization(
      id=@doc_id, id_class_name=@doc_id_class_name, id_ecl_id=@doc_id_ecl_id,
      org_id=@doc_org_id, org_id_class_name=@doc_org_id_class_name, org_id_ecl_id=@doc_org_id_ecl_id,
      items=^document)/
end
