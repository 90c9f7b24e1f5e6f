plcs-rules 1

template ap239e3_reading
  about 'How much a product had been used in all, by some date.'
  topic 'Records of edition 3'
  inferred 'The whole template, since none is published for edition 3. ISO has no class for it, so it has that of UK_Defence.'
  model ap239e3
  record 'usage report' named by id
  when 'Cumulative_product_usage'
  parameter id: text, known, called 'identifier', about 'The identifier.'
  parameter id.role: class, within 'identifier' | Identification_code, called 'identifier class',
    about 'The kind of identifier.'
  parameter id.context: entity any, called 'source organization', about 'Who owns the identifier.'
  parameter revision: text, optional, about 'A whole number, which is higher for each correction.'
  parameter revision.role: class, within 'version identifier', optional, called 'revision class',
    about 'The kind of revision.'
  parameter product: entity IndividualPartView, about 'The view of the individual part that was read.'
  parameter value: real, about 'The running total.'
  parameter unit: class, about 'The name of the unit.'
  parameter prefix: class, free, optional, about 'The prefix of the unit, such as kilo.'
  parameter date: datetime, free, single, about 'When it was read.'
  parameter recorder: entity any, about 'Who read it.'
  reference assignment
  key 'Cumulative_Product_Usage_Feedback' like cumulative_product_usage_feedback: id, recorder
  check never_decreases(value=@value, at=@date, per=@product, per=@unit, per=@prefix)
  path
    /ap239e3_property(role='Cumulative_product_usage', item=@product)/
    %^assignment = $ap239e3_property.assignment%
    /ap239e3_identifier(id=@revision, role=@revision.role, item=^assignment)/
    /ap239e3_identifier(id=@id, role=@id.role, context=@id.context, item=^assignment)/
    %^number = NumericalValue%
    ^number.parent -> ^assignment
    ^number.ValueComponent = @value
    %^unit = Unit%
    ^number.Unit -> ^unit
    %^name = ExternalOwlObject%
    ^name.Individual = @unit
    ^unit.Name -> ^name
    %^prefix = ExternalOwlClass%
    ^prefix.Class = @prefix
    ^unit.Prefix -> ^prefix
    DateTimeAssignment
    DateTimeAssignment.parent -> ^assignment
    DateTimeAssignment.AssignedDate = @date
    PersonOrganizationAssignment
    PersonOrganizationAssignment.parent -> ^assignment
    PersonOrganizationAssignment.AssignedPersonOrganization -> @recorder
end
