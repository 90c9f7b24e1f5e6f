plcs-rules 1

-- What no specification forbids, and is seldom true. A rule on a kind holds in every form. Any
-- other is written for AP239, and again for PLCSlib.

tighten readings
  rule negative-usage: value >= 0, warning,
    about 'A usage value is below zero.',
    help 'give the total so far, which is 0 or more'
end

-- A rule on a part holds wherever that part occurs. `date` is its date, with or without a time of day.
tighten assigning_time
  rule implausible-year: if date_class_name within Date_actual then date >= '1900-01-01', warning,
    about 'An actual date is before 1900.',
    message '{record} has the date {date}, which is before 1900',
    help 'write the year in full, with four digits'
  rule future-date: if date_class_name within Date_actual then date <= time_stamp + 1 day, warning,
    about 'An actual date is more than a day after the time stamp in the header. A file with none is not judged.',
    message '{record} has the date {date}, but the file was written on {time_stamp}',
    help 'correct the date or the time stamp in the header; what has yet to happen takes a planned date'
end

tighten DatedEvent
  rule implausible-year: if role within Date_actual then date >= '1900-01-01', warning,
    message '{record} has the date {date}, which is before 1900',
    help 'write the year in full, with four digits'
  rule future-date: if role within Date_actual then date <= time_stamp + 1 day, warning,
    message '{record} has the date {date}, but the file was written on {time_stamp}',
    help 'correct the date or the time stamp in the header; what has yet to happen takes a planned date'
end

-- One wrong year is reported above, and must not also make a sortie overlap all others. So these leave out a record
-- whose dates lie on both sides of the time stamp. Where all lie after it, it is the time stamp that is wrong.
tighten usage
  rule overlap: no overlap per product
    unless start < '1900-01-01' or start <= time_stamp + 1 day and end > time_stamp + 1 day, warning,
    about 'Two usages of one product overlap. One may start as the other ends.'
end

tighten representing_work_done
  rule work-before-order: min(start_date) >= min(directed_activity.directive.date(Date_actual_release))
    unless min(start_date) < '1900-01-01'
      or min(start_date) <= time_stamp + 1 day
        and min(directed_activity.directive.date(Date_actual_release)) > time_stamp + 1 day, warning,
    about 'Work started before its order was first released.',
    message '{record} started before its order, {directed_activity.directive}, was released',
    help 'correct one of the two dates, or refer to the order that the work was done under'
end

tighten WorkDone
  rule work-before-order: min(start_date) >= min(directedActivity.Directive.date(Date_actual_release))
    unless min(start_date) < '1900-01-01'
      or min(start_date) <= time_stamp + 1 day
        and min(directedActivity.Directive.date(Date_actual_release)) > time_stamp + 1 day, warning,
    message '{record} started before its order, {directedActivity.Directive}, was released',
    help 'correct one of the two dates, or refer to the order that the work was done under'
end

tighten representing_activity_actual, cumulative_product_usage_feedback, ActualActivity,
    representing_product_as_realized, representing_part, representing_typical_activity, representing_work_order,
    representing_organization, representing_message, representing_work_request, assigning_observation,
    representing_planned_activity, WorkRequest, WorkOrder, DirectedActivity, PlannedActivity
  rule near-duplicate: no near duplicates, warning,
    about 'Two keys differ only in letter case, surrounding space or Unicode normal form.'
end

tighten representing_product_usage
  rule anonymous-product: has items.id, warning,
    about 'The product of a business record has no identifier.'
end

tighten representing_work_done
  rule anonymous-product: if items is Product then has items.id
    unless items is Document | Requirement | Interface_specification, warning
end

tighten cumulative_product_usage_feedback
  rule anonymous-product: has related_product.id, warning
end

tighten ActualProductUsage
  rule anonymous-product: has product.id, warning
end

tighten WorkDone
  rule anonymous-product: if activityInputs is Product then has activityInputs.id
    unless activityInputs is Document | Requirement | InterfaceSpecification, warning
end
