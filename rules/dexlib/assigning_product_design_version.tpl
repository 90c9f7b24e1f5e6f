plcs-rules 1

template assigning_product_design_version
  about 'Says which version of a part a version of an individual product was built to.'
  topic 'Products'
  inferred 'The whole template.'
  parameter design: entity Product_version, example 'representing_part', about 'The part''s version.'
  parameter individual: entity Product_as_individual_version, called 'product', about 'The product''s version.'
  reference link
  path
    %^link = Product_design_version_to_individual%
    ^link.product_design_version -> @design
    ^link.individual_product -> @individual
end
