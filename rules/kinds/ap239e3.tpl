plcs-rules 1

-- Where the templates of edition 3 keep each field of kinds.toml. All of these places are inferred.

tighten ap239e3_usage, ap239e3_work
  field id: id
  field owner: id.context
  field product: product
  field method: method
  field start: start
  field end: finish
  field revision: revision
  field withdrawn: ap239e3_approval(Withdrawn)
  field description: ap239e3_description() or ap239e3_text()
end

tighten ap239e3_usage
  kind usage
end

tighten ap239e3_work
  kind work
  field work_order: work_order
end

tighten ap239e3_reading
  kind readings
  field id: id
  field owner: id.context
  field product: product
  field value: value in unit
  field date: date
  field recorder: recorder
  field revision: revision
  field withdrawn: ap239e3_approval(Withdrawn)
  field description: ap239e3_description() or ap239e3_text()
end
