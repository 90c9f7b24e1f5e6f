plcs-rules 1

template representing_part
  about 'A design of a product, with a version and a view of it.'
  topic 'Products'
  keywords 'design', 'part number'
  supporting 'part' named by part_id
  when part_id
  parameter part_id: text, example 'AF-200'
  parameter part_id_class_name: class in part_id_ecl_id, default 'Part_identification_code'
  parameter part_org_id: text
  parameter part_org_id_class_name: class in part_org_id_ecl_id, default 'Organization_name'
  parameter part_vn_id: text, default '/NULL', called 'version identifier', about 'The version''s identifier.'
  parameter part_vn_id_class_name: class in part_vn_id_ecl_id, default 'Version_identification_code'
  parameter part_vn_org_id: text, default @part_org_id, inferred
  parameter part_vn_org_id_ecl_id: library, default @part_org_id_ecl_id, inferred,
    about 'The library of part_vn_org_id_class_name.'
  parameter part_vn_org_id_class_name: class in part_vn_org_id_ecl_id, default @part_org_id_class_name, inferred
  reference version, part, view
  key 'Unique part': part_id, part_id_class_name, part_org_id, part_org_id_class_name
  path
    %^part = Part%
    /assigning_identification(
      id=@part_id, id_class_name=@part_id_class_name, id_ecl_id=@part_id_ecl_id,
      org_id=@part_org_id, org_id_class_name=@part_org_id_class_name, org_id_ecl_id=@part_org_id_ecl_id,
      items=^part)/
    optional Product_category_assignment
    Product_category_assignment.products -> ^part
    %^category = Product_category%
    ^category.name = 'part'
    Product_category_assignment.category -> ^category
    optional Part_version
    %^version = Part_version%
    ^version.of_product -> ^part
    optional /assigning_identification(
      id=@part_vn_id, id_class_name=@part_vn_id_class_name, id_ecl_id=@part_vn_id_ecl_id,
      org_id=@part_vn_org_id, org_id_class_name=@part_vn_org_id_class_name, org_id_ecl_id=@part_vn_org_id_ecl_id,
      items=^version)/
    optional Part_view_definition
    %^view = Part_view_definition%
    ^view.defined_version -> ^version
    /representing_view_context()/
    %^context = $representing_view_context.context%
    ^view.initial_context -> ^context
end
