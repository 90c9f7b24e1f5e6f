plcs-rules 1

-- Where PLCSlib's templates keep each field of kinds.toml. A place is written like a value in a rule.
-- All of these places are inferred.

tighten ActualProductUsage, WorkDone
  field id: ids
  field owner: ids.context
  field method: methodUsed
  field start: actualStartDate
  field end: actualEndDate
  field revision: revision
  field withdrawn: Approved(Withdrawn)
  field description: Description()
  field duration: Measured(Activity_actual_duration).value in Measured(Activity_actual_duration).unit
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
  field performer: PersonRole(Maintainer_of).person
  field labour_hours: ResourceUsed().resource.Measured(Labour_time_consumed).value
    in ResourceUsed().resource.Measured(Labour_time_consumed).unit
  field removed: PartChange(Removal).parts
  field fitted: PartChange(Installation).parts
  field failure: Observed(Symptom).text
  field location: Located(Actual_maintenance_location) or location
end

tighten CumulativeProductUsage
  kind readings
  field id: ids
  field owner: ids.context
  field product: product
  field value: value in unit
  field type: type
  field subclass: class(Cumulative_product_usage)
  field date: recordDate
  field recorder: recordedBy
  field description: Description()
  field revision: revision
  field withdrawn: Approved(Withdrawn)
end
