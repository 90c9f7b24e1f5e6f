plcs-rules 1

template cumulative_product_usage_feedback
  about 'How much a product had been used in all, by some date: kilometres driven, hours run.'
  topic 'Usage and activities'
  keywords 'reading', 'hours', 'flying hours', 'mileage', 'odometer', 'cycles', 'meter reading'
  inferred 'usage_unit_ecl_id, which lets a call use a programme''s own unit.'
  record 'usage report' named by ID
  when 'Cumulative_product_usage'
  parameter ID: text, known, about 'The report''s identifier.'
  parameter source_organization: text
  parameter related_product: entity Product_as_individual_view, conflicting Product_as_individual, called 'product',
    about 'The product that was used.'
  parameter usage_value: number any_number_value, called 'usage value', about 'The usage so far.'
  parameter usage_unit: class in usage_unit_ecl_id, within Unit, closed, called 'unit', about 'The unit of the usage.'
  parameter recorded_by: entity Person_in_organization, conflicting Person, unclassified, called 'recorder',
    about 'Who recorded the usage.'
  parameter record_date: entity Date_time, called 'record date', about 'When the usage was recorded.'
  parameter type: class, free, optional, called 'type',
    about 'Free text that qualifies the usage, such as ''above 150 kph''.'
  parameter description: text, optional
  parameter usage_unit_entity: subtype, optional, inferred
  reference cum_prod_usage
  key 'Cumulative_Product_Usage_Feedback': ID, recorded_by
  check one_value(of=@usage_value, per=@usage_unit)
  check one_class(of=@usage_unit)
  check one_date(of=@record_date)
  check never_decreases(
    value=@usage_value, at=@record_date,
    per=@related_product, per=@usage_unit, per=@type, per='Cumulative_product_usage')
  path
    /assigning_product_property(
      property_class_name='Cumulative_product_usage', property_ecl_id='urn:plcs:rdl:uk_defence',
      described_element=@related_product)/
    %^cum_prod_usage = $assigning_product_property.property%
    /identifier(
      ID=@ID, source_organization=@source_organization, type='Cumulative_product_usage_identifier',
      items=^cum_prod_usage)/
    /product_property_numeric(
      value=@usage_value, unit=@usage_unit, unit_ecl_id=@usage_unit_ecl_id, unit_entity=@usage_unit_entity,
      context='Numerical_representation_context', context_ecl_id='urn:plcs:rdl:uk_defence', property=^cum_prod_usage)/
    /assigning_descriptor(descr=@description, class_name='Description', is_assigned_to=^cum_prod_usage)/
    %^recording = Organization_or_person_in_organization_assignment%
    ^recording.items -> ^cum_prod_usage
    ^recording.assigned_entity -> @recorded_by
    %^dating = Date_or_date_time_assignment%
    ^dating.items -> ^cum_prod_usage
    ^dating.assigned_date -> @record_date
    /assigning_reference_data(
      class_name='Date_cumulative_product_usage_recorded', ecl_id='urn:plcs:rdl:uk_defence', items=^dating)/
    /assigning_reference_data(class_name=@type, ecl_id='urn:plcs:rdl:uk_defence', items=^cum_prod_usage)/
end
