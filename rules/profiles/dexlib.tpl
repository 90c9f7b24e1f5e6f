plcs-rules 1

-- Holds every message, work request, observation, planned activity and resource item to its template: the class of its
-- identifier, its mandatory parts and its key. In PLCSlib XML it does so for requests, orders, and planned and directed
-- activities. These templates are partly inferred, so a pass does not show that data conforms to a DEX.

tighten representing_message
  enforce
  require rep_msg_id_owner, date_class_name, year, month, day, hour, ap239_id_class_name, dex_id_class_name
end

tighten representing_work_request
  enforce
  require org_id
end

tighten assigning_observation
  enforce
  require id_owner, date_class_name, year, month, day, hour
end

tighten representing_planned_activity
  enforce
  require id_owner
end

tighten representing_resource_item, WorkRequest, WorkOrder, DirectedActivity, PlannedActivity
  enforce
end

-- A description is a Document too, and has no identifier.
tighten representing_document
  enforce
  when doc_id
end

tighten assigning_approval
  when items
end

tighten assigning_assessed_state
  when assigned_to
end
