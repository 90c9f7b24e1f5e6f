plcs-rules 1

template representing_external_class_library
  about 'A reference data library, as a data set names it.'
  topic 'Identifiers and classes'
  supporting 'library' named by ecl_id
  shared
  when ecl_id
  parameter ecl_id: library, about 'The library''s URN.'
  reference library
  key 'Unique library': ecl_id
  path
    %^library = External_class_library%
    ^library.id = @ecl_id
end
