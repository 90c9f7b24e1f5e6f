plcs-rules 1

template representing_numerical_context
  about 'The context in which a number is meant: measured, estimated or calculated.'
  topic 'Properties and quantities'
  inferred 'The whole path.'
  shared
  parameter context: class in context_ecl_id, default 'Numerical_representation_context', about 'The kind of context.'
  reference context
  path
    %^context = Numerical_representation_context%
    /assigning_reference_data(class_name=@context, ecl_id=@context_ecl_id, items=^context)/
end
