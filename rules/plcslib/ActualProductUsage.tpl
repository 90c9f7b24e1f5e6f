plcs-rules 1

template ActualProductUsage extends ActualActivity
  about 'A use of a product: a sortie flown, a journey driven.'
  record 'product usage'
  when 'Product_usage'
  overrides WorkDone
  parameter product: entity Product | ProductVersion | ProductViewDefinition,
    except Document | DocumentVersion | DocumentDefinition
      | Requirement | RequirementVersion | RequirementViewDefinition
      | InterfaceSpecification | InterfaceSpecificationVersion | InterfaceSpecificationDefinition,
    many, about 'The product that was used: the object that holds the assignment.'
  path
    %^usage = ActivityAssignment%
    ^usage.AssignedActivity -> ^activity
    ^usage.parent -> @product
    /Classifier(class='Product_usage', item=^usage)/
end
