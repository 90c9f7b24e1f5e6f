plcs-rules 1

tighten work
  rule parts-swapped: if has removed then has fitted, help 'give the serial number of the part that was put in'
end
