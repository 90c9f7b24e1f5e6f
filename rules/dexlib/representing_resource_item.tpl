plcs-rules 1

template representing_resource_item
  about 'Something that work uses or uses up: a spare part, a tool, a trade.'
  topic 'Maintenance'
  keywords 'spare', 'spare part', 'tool', 'consumable'
  inferred 'The owner''s parameters, and the key.'
  supporting 'resource item' named by res_item_id
  provisional when res_item_id, res_item_id_class
  parameter res_item_id: text, example 'BRK-200'
  parameter res_item_id_class: class in res_item_id_ecl_id,
    within Resource_item_identification_code | Resource_item_name, default 'Resource_item_identification_code'
  parameter res_item_org_id: text, optional, example 'Northfield Aero'
  parameter res_item_org_id_class: class in res_item_org_id_ecl_id, default 'Organization_name'
  parameter resource_items: entity any, many, optional, called 'item', example 'representing_part',
    about 'What serves as the resource, such as a part.'
  reference resource_item
  key 'Unique resource item': res_item_id, res_item_id_class, res_item_org_id, res_item_org_id_class
  path
    %^resource_item = Resource_item%
    ^resource_item.description = '/IGNORE'
    ^resource_item.resource_items -> @resource_items
    /assigning_identification_with_optional_organization(
      id=@res_item_id, id_class_name=@res_item_id_class, id_ecl_id=@res_item_id_ecl_id,
      org_id=@res_item_org_id, org_id_class_name=@res_item_org_id_class, org_id_ecl_id=@res_item_org_id_ecl_id,
      items=^resource_item)/
end
