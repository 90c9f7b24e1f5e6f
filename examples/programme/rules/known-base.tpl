plcs-rules 1

tighten usage
  rule known-base: location in bases.name
end
