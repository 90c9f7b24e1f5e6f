plcs-rules 1

template representing_realized_version
  about 'A version of an individual product, as built or as maintained, with its view.'
  topic 'Products'
  inferred 'The whole template. It is the part of representing_product_as_realized that a product may have again.'
  parameter vn_id: text, default '/NULL', called 'version identifier', about 'The version''s identifier.'
  parameter vn_id_class_name: class in vn_id_ecl_id, default 'Version_identification_code'
  parameter vn_id_owner: text, default '/NULL', inferred
  parameter vn_id_owner_class_name: class in vn_id_owner_ecl_id, default 'Organization_name', inferred
  parameter individual: entity Product_as_individual, called 'product', about 'The product that it is a version of.'
  reference version, view
  path
    %^version = Product_as_realized%
    ^version.of_product -> @individual
    optional /assigning_identification(
      id=@vn_id, id_class_name=@vn_id_class_name, id_ecl_id=@vn_id_ecl_id,
      org_id=@vn_id_owner, org_id_class_name=@vn_id_owner_class_name, org_id_ecl_id=@vn_id_owner_ecl_id,
      items=^version)/
    optional Product_as_individual_view
    %^view = Product_as_individual_view%
    ^view.defined_version -> ^version
    /representing_view_context()/
    %^context = $representing_view_context.context%
    ^view.initial_context -> ^context
end
