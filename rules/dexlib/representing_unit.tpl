plcs-rules 1

template representing_unit
  about 'A unit of measure.'
  inferred 'The whole path.'
  shared
  parameter unit: class in unit_ecl_id, within Unit, example 'kilometre', about 'The unit.'
  parameter si_unit: boolean, default 'false', about 'Whether it is an SI unit.'
  reference unit
  path
    %^unit = Unit%
    ^unit.si_unit = @si_unit
    /assigning_reference_data(class_name=@unit, ecl_id=@unit_ecl_id, items=^unit)/
end
