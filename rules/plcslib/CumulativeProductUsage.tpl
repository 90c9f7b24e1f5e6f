plcs-rules 1

template CumulativeProductUsage
  about 'How much a product had been used in all, by some date: kilometres driven, hours run.'
  topic 'Records of PLCSlib XML'
  inferred 'The whole template, which has the shape of cumulative_product_usage_feedback.'
  model plcslib
  record 'usage report' named by ids
  when 'Cumulative_product_usage'
  parameter ids: text, known, about 'The report''s identifier.'
  parameter ids.role: class, within Cumulative_product_usage_identifier
  parameter ids.context: entity any, optional
  parameter revision: text, optional, about 'A whole number, which is higher for each correction.'
  parameter revision.role: class, within Version_identification_code, optional, called 'revision class'
  parameter product: entity ProductViewDefinition, about 'The view of the product that holds the assignment.'
  parameter value: real, called 'usage value', about 'The usage so far.'
  parameter unit: class, within Unit, about 'The unit of the usage.'
  parameter recordedBy: entity PersonInOrganization, single, unclassified, called 'recorder',
    about 'Who recorded the usage.'
  parameter recordDate: datetime, single, called 'record date', about 'When the usage was recorded, in UTC.'
  parameter type: class, free, optional, about 'Free text that qualifies the usage, such as ''above 150 kph''.'
  reference reading
  key 'Cumulative_Product_Usage_Feedback' like cumulative_product_usage_feedback: ids, recordedBy
  check one_value(of=@value, per=@unit)
  check never_decreases(value=@value, at=@recordDate, per=@product, per=@unit, per=@type, per='Cumulative_product_usage')
  path
    %^reading = PropertyValueAssignment%
    ^reading.parent -> @product
    /Classifier(class='Cumulative_product_usage', item=^reading)/
    /Identification(id=@ids, role=@ids.role, context=@ids.context, item=^reading)/
    /Identification(id=@revision, role=@revision.role, item=^reading)/
    %^value = NumericalValue%
    ^value.parent -> ^reading
    ^value.ValueComponent = @value
    %^unit = ExternalUnit%
    ^value.Unit -> ^unit
    %^class = ExternalOwlClass%
    ^class.Class = @unit
    ^unit.Definition -> ^class
    /DatedEvent(date=@recordDate, role='Date_cumulative_product_usage_recorded', item=^reading)/
    %^recording = OrganizationOrPersonInOrganizationAssignment%
    ^recording.parent -> ^reading
    ^recording.AssignedEntity -> @recordedBy
    /Classifier(class=@type, item=^reading)/
end
