plcs-rules 1

template representing_unit
  about 'A unit of measure.'
  topic 'Properties and quantities'
  inferred 'The whole path.'
  shared
  parameter unit: class in unit_ecl_id, within Unit, example 'kilometre', about 'The unit.'
  parameter si_unit: boolean, default 'false', about 'Whether it is an SI unit.'
  parameter unit_entity: subtype, optional, inferred,
    about 'The entity of the unit, such as Context_dependent_unit or Time_unit.'
  reference unit
  path
    %^unit = Unit%
    ^unit is @unit_entity
    ^unit.si_unit = @si_unit
    /assigning_reference_data(class_name=@unit, ecl_id=@unit_ecl_id, items=^unit)/
end
