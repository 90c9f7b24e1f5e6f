plcs-rules 1

template assigning_code
  about 'Classifies instances with a code of a code system. Wherever a class is wanted, a code will do: the class'
    'of its code system is then what is checked.'
  topic 'Identifiers and classes'
  parameter class_name: text, called 'code', example 'A1', about 'The code.'
  parameter code_class_name: class in code_ecl_id, called 'code system', example 'Task_category_code',
    about 'The code system.'
  parameter items: entity any, many, about 'What is classified.'
  reference classification
  path
    %^classification = Classification_assignment%
    ^classification.role = '/IGNORE'
    ^classification.items -> @items
    %^code = Class%
    ^code.name = @class_name
    ^classification.assigned_class -> ^code
    /assigning_reference_data(class_name=@code_class_name, ecl_id=@code_ecl_id, items=^code)/
end
