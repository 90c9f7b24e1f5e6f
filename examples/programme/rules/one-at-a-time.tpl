plcs-rules 1

tighten usage
  rule one-at-a-time: no overlap per product
end
