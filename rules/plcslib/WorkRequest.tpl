plcs-rules 1

template WorkRequest
  about 'A request that some work be done.'
  topic 'Records of PLCSlib XML'
  inferred 'The mapping of every property to XML, and the key.'
  model plcslib
  record 'work request' named by ids
  provisional when ids, ids.role
  parameter ids: text, known, closed, about 'The identifiers. Any other identifier must be a name.'
  parameter ids.role: class, within Work_request_identification_code, default 'Work_request_identification_code'
  parameter ids.context: entity any, optional
  parameter names: text, optional, called 'name', about 'The names.'
  parameter names.role: class, within Name, optional, called 'name class'
  parameter requestor: entity any, single, optional, unclassified, about 'Who asks for it.'
  parameter status: class, within State_of_work_request, single, closed, optional
  reference request
  key 'Unique work request': ids, ids.role, ids.context
  path
    %^request = WorkRequest%
    /Identification(id=@ids, role=@ids.role, context=@ids.context, item=^request)/
    /Identification(id=@names, role=@names.role, item=^request)/
    /StateAssertion(state=@status, item=^request)/
    %^party = OrganizationOrPersonInOrganizationAssignment%
    ^party.parent -> ^request
    ^party.AssignedEntity -> @requestor
end
