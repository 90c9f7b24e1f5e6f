plcs-rules 1

template assigning_product_design
  about 'Says which part an individual product, such as one aircraft, was built to.'
  topic 'Products'
  inferred 'The whole template.'
  parameter design: entity Product, example 'representing_part', about 'The part.'
  parameter individual: entity Product_as_individual, called 'product', about 'The product that was built to it.'
  reference link
  path
    %^link = Product_design_to_individual%
    ^link.product_design -> @design
    ^link.individual_product -> @individual
end
