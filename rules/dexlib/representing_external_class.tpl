plcs-rules 1

template representing_external_class
  about 'A class of a reference data library, as a data set names it.'
  topic 'Identifiers and classes'
  supporting 'class' named by class_name
  shared
  when class_name, ecl_id
  parameter class_name: class in ecl_id, example 'Configuration_change', about 'The class.'
  reference class
  key 'Unique class': class_name, ecl_id
  path
    %^class = External_class%
    ^class.name = @class_name
    ^class.description = '/IGNORE'
    /representing_external_class_library(ecl_id=@ecl_id)/
    %^library = $representing_external_class_library.library%
    ^class.external_source -> ^library
end
