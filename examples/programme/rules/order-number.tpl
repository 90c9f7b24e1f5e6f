plcs-rules 1

tighten work
  rule order-number: work_order matches 'WO-[0-9]{4}'
end
