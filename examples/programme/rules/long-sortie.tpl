plcs-rules 1

tighten usage
  rule long-sortie: hours <= 5, warning, help 'confirm the times with the crew'
end
