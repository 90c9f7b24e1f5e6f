plcs-rules 1

template assigning_security_classification
  about 'Gives instances a protective marking.'
  topic 'Messages and documents'
  keywords 'marking', 'secret', 'official'
  inferred 'The whole template.'
  parameter level: text, called 'marking', example 'OFFICIAL', about 'The marking, in words.'
  parameter items: entity any, many, example 'representing_message', about 'What has the marking.'
  reference assignment
  path
    %^assignment = Security_classification_assignment%
    ^assignment.items -> @items
    %^classification = Security_classification%
    ^classification.classification_level = @level
    ^assignment.classification -> ^classification
end
