plcs-rules 1

template representing_product_usage extends representing_activity_actual
  about 'A use of a product: a sortie flown, a journey driven.'
  keywords 'sortie', 'flight', 'mission', 'journey', 'trip', 'usage'
  record 'product usage'
  when role
  parameter role: class in role_ecl_id, within Product_usage, default 'Product_usage'
  parameter items: entity Product_version | Product | Product_view_definition,
    except Document | Document_version | Document_definition
      | Requirement | Requirement_version | Requirement_view_definition
      | Interface_specification | Interface_specification_version | Interface_specification_definition,
    many, called 'product',
    about 'The product that was used: an individual, a version or a view of one.'
  path
    /assigning_activity(role_class_name=@role, assigned_activity=^act_act, ...)/
end
