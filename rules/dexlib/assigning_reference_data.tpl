plcs-rules 1

template assigning_reference_data
  about 'Gives instances a meaning, as members of a class.'
  topic 'Identifiers and classes'
  parameter class_name: class in ecl_id, called 'class', example 'Actual_operational_activity', about 'The class.'
  parameter items: entity any, many, about 'What is classified.'
  reference classification
  path
    %^classification = Classification_assignment%
    ^classification.role = '/IGNORE'
    ^classification.items -> @items
    /representing_external_class(...)/
    %^class = $representing_external_class.class%
    ^classification.assigned_class -> ^class
end
