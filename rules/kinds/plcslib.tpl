plcs-rules 1

-- Where PLCSlib's templates keep each field of kinds.toml. A place is written like a value in a rule.

tighten ActualProductUsage, WorkDone
  field id: ids
  field owner: ids.context
  field method: methodUsed
  field start: actualStartDate
  field end: actualEndDate
  field description: Description()
end

tighten ActualProductUsage
  kind usage
  field product: product
  field location: Located(Actual_start_location | Start_location) or location
end

tighten WorkDone
  kind work
  field product: activityInputs
  field work_order: directedActivity.Directive
  field location: Located(Actual_maintenance_location) or location
end
