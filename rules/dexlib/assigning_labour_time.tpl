plcs-rules 1

template assigning_labour_time
  about 'Says how much labour a job took.'
  topic 'Maintenance'
  keywords 'man hours', 'labor', 'effort'
  inferred 'The whole template.'
  parameter value: number any_number_value, called 'labour time', example '7', about 'The labour that it took.'
  parameter unit: class in unit_ecl_id, within Time_unit, default 'hour'
  parameter activity: entity Activity_actual, example 'representing_work_done', about 'The job.'
  reference assignment, resource
  path
    %^assignment = Resource_as_realized_assignment%
    ^assignment.item -> @activity
    /assigning_reference_data(class_name='Resource_as_realized_employed_by', items=^assignment)/
    %^resource = Resource_as_realized%
    ^assignment.assigned_resource -> ^resource

    %^property = Resource_property%
    ^property.described_element -> ^resource
    /assigning_reference_data(class_name=only 'Labour_time_consumed', items=^property)/
    %^link = Resource_property_representation%
    ^link.property -> ^property
    %^representation = Property_value_representation%
    ^link.rep | used_representation -> ^representation
    %^item = Numerical_item_with_unit%
    ^item.value_component = @value
    ^representation.items -> ^item
    /representing_unit(unit=@unit, unit_ecl_id=@unit_ecl_id)/
    %^unit = $representing_unit.unit%
    ^item.unit -> ^unit
    /representing_numerical_context()/
    %^context = $representing_numerical_context.context%
    ^representation.context_of_items -> ^context
end
