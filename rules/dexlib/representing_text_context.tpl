plcs-rules 1

template representing_text_context
  about 'The context in which a text is meant.'
  topic 'Properties and quantities'
  inferred 'The whole path.'
  shared
  parameter context: class in context_ecl_id, default 'Representation_context', about 'The kind of context.'
  reference context
  path
    %^context = Representation_context%
    /assigning_reference_data(class_name=@context, ecl_id=@context_ecl_id, items=^context)/
end
