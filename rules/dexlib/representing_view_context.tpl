plcs-rules 1

template representing_view_context
  about 'The life cycle stage and the domain that a view of a product is for.'
  topic 'Products'
  inferred 'The classes are those of the worked example of representing_work_done.'
  shared
  reference context
  path
    %^context = View_definition_context%
    optional /assigning_reference_data(class_name=prefer 'Support_stage', items=^context)/
    optional /assigning_reference_data(class_name=prefer 'Product_life_cycle_support', items=^context)/
end
