plcs-rules 1

template representing_work_request
  about 'A request that some work be done. A work order answers it through in_response_to.'
  topic 'Maintenance'
  keywords 'request', 'job request'
  inferred 'The parameters after org_id_class_name, and the key.'
  record 'work request' named by id
  provisional when id, id_class_name
  parameter id: text, example 'REQ-7'
  parameter id_class_name: class in id_ecl_id, within Work_request_identification_code,
    default 'Work_request_identification_code'
  parameter org_id: text, optional, example 'Northfield Aero'
  parameter org_id_class_name: class in org_id_ecl_id, default 'Organization_name'
  parameter vn_id: text, optional, called 'version identifier', about 'The version''s identifier.'
  parameter vn_id_class_name: class in vn_id_ecl_id, within Version_identification_code,
    default 'Version_identification_code'
  parameter vn_org_id: text, optional
  parameter vn_org_id_class_name: class in vn_org_id_ecl_id, default 'Organization_name'
  parameter items: entity any, many, optional, called 'subject', example 'representing_product_as_realized',
    about 'What the work is wanted on.'
  reference work_request
  key 'Unique work request': id, id_class_name, org_id, org_id_class_name
  path
    %^work_request = Work_request%
    ^work_request.description = '/IGNORE'
    /assigning_identification_with_optional_organization(items=^work_request, ...)/
    /assigning_identification_with_optional_organization(
      id=@vn_id, id_class_name=@vn_id_class_name, id_ecl_id=@vn_id_ecl_id,
      org_id=@vn_org_id, org_id_class_name=@vn_org_id_class_name, org_id_ecl_id=@vn_org_id_ecl_id,
      items=^work_request)/
    /assigning_affected_items(work_request=^work_request, ...)/
end
