plcs-rules 1

template representing_product_as_realized
  about 'An individual product, such as one aircraft, with a version and a view of it.'
  topic 'Products'
  keywords 'aircraft', 'vehicle', 'engine', 'ship', 'asset', 'serial number', 'tail number'
  supporting 'product' named by id
  when id
  parameter id: text, example 'SN-1042'
  parameter id_class_name: class in id_ecl_id, default 'Serial_identification_code'
  parameter id_owner: text
  parameter id_owner_class_name: class in id_owner_ecl_id, default 'Organization_name'
  parameter vn_id: text, default '/NULL'
  parameter vn_id_class_name: class in vn_id_ecl_id, default 'Version_identification_code'
  parameter vn_id_owner: text, default @id_owner, inferred
  parameter vn_id_owner_ecl_id: library, default @id_owner_ecl_id, inferred,
    about 'The library of vn_id_owner_class_name.'
  parameter vn_id_owner_class_name: class in vn_id_owner_ecl_id, default @id_owner_class_name, inferred
  reference version, individual, view
  key 'Unique product': id, id_class_name, id_owner, id_owner_class_name
  path
    %^individual = Product_as_individual%
    /assigning_identification(
      org_id=@id_owner, org_id_class_name=@id_owner_class_name, org_id_ecl_id=@id_owner_ecl_id,
      items=^individual, ...)/
    optional /representing_realized_version(individual=^individual, ...)/
    %^version = $representing_realized_version.version%
    %^view = $representing_realized_version.view%
end
