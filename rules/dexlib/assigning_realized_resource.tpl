plcs-rules 1

template assigning_realized_resource
  about 'Says what resource an activity has used, or used up, and how much.'
  topic 'Maintenance'
  keywords 'spare', 'consumption', 'labour'
  inferred 'The parameter quantity, and the default role.'
  parameter item: entity any, called 'activity', example 'representing_work_done', about 'The activity that used it.'
  parameter resource_item: entity Resource_item, called 'resource', about 'What was used.'
  parameter role_class_name: class in role_ecl_id, default 'Resource_as_realized_employed_by', called 'role',
    about 'Resource_as_realized_employed_by for a tool, and Resource_as_realized_consumed_by for a spare.'
  parameter quantity: entity Value_with_unit, optional, example 'representing_quantity', about 'How much.'
  reference assignment, resource
  path
    %^assignment = Resource_as_realized_assignment%
    ^assignment.item -> @item
    /assigning_reference_data(class_name=@role_class_name, ecl_id=@role_ecl_id, items=^assignment)/
    %^resource = Resource_as_realized_resource_item%
    ^resource.description = '/IGNORE'
    ^resource.resource_item -> @resource_item
    ^resource.quantity -> @quantity
    ^assignment.assigned_resource -> ^resource
end
