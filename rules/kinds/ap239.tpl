plcs-rules 1

-- Where AP239's templates keep each field of kinds.toml. A place is written like a value in a rule.
-- The places of duration, performer, labour_hours, removed, fitted and failure are inferred: no template names them.

tighten representing_product_usage, representing_work_done
  field id: id
  field owner: id_owner
  field product: items
  field method: method
  field start: start_date
  field end: end_date
  field description: assigning_descriptor(Description)
  field duration: assigning_duration(Activity_actual_duration).value in assigning_duration(Activity_actual_duration).unit
end

tighten representing_product_usage, representing_work_done, cumulative_product_usage_feedback
  field revision: assigning_identification_with_no_organization(Version_identification_code).id
  field withdrawn: assigning_approval(Withdrawn)
end

tighten representing_product_usage
  kind usage
  field location: assigning_location(Actual_start_location | Start_location).location_for_assignment
    or assigning_location().location_for_assignment
end

tighten representing_work_done
  kind work
  field work_order: directed_activity.directive
  field performer: assigning_person_in_organization(Maintainer_of).person_in_organization
  field labour_hours: assigning_labour_time().value in assigning_labour_time().unit
  field removed: assigning_part_change(Removal).parts
  field fitted: assigning_part_change(Installation).parts
  field failure: assigning_symptom(Symptom).description
  field location: assigning_location(Actual_maintenance_location).location_for_assignment
    or assigning_location().location_for_assignment
end

tighten cumulative_product_usage_feedback
  kind readings
  field id: ID
  field owner: source_organization
  field product: related_product
  field value: usage_value in usage_unit
  field type: type
  field subclass: class(Cumulative_product_usage)
  field date: record_date
  field recorder: recorded_by
  field description: description
end
