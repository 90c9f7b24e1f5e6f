plcs-rules 1

template WorkOrder
  about 'The authority to do some work.'
  topic 'Records of PLCSlib XML'
  inferred 'The mapping of every property to XML, and the key.'
  model plcslib
  record 'work order' named by ids
  provisional when ids, ids.role
  parameter ids: text, known, closed, about 'The identifiers. Any other identifier must be a name.'
  parameter ids.role: class, within Work_order_identification_code, default 'Work_order_identification_code'
  parameter ids.context: entity any, optional
  parameter names: text, optional, called 'name', about 'The names.'
  parameter names.role: class, within Name, optional, called 'name class'
  parameter issuingPersonOrOrganization: entity any, single, unclassified, called 'issuer', about 'Who issued it.'
  parameter status: class, within State_of_work_order, single, closed, optional
  parameter inResponseTo: entity WorkRequest, many, optional, called 'work request',
    about 'The requests that it answers.'
  reference order
  key 'Unique work order': ids, ids.role, ids.context
  path
    %^order = WorkOrder%
    ^order.InResponseTo -> @inResponseTo
    /Identification(id=@ids, role=@ids.role, context=@ids.context, item=^order)/
    /Identification(id=@names, role=@names.role, item=^order)/
    /StateAssertion(state=@status, item=^order)/
    %^party = OrganizationOrPersonInOrganizationAssignment%
    ^party.parent -> ^order
    ^party.AssignedEntity -> @issuingPersonOrOrganization
end
