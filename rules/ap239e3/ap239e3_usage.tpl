plcs-rules 1

template ap239e3_usage extends ap239e3_activity
  about 'One use of a product, such as a sortie.'
  record 'product usage'
  when 'product usage'
  overrides ap239e3_work
  parameter product: entity IndividualPart | IndividualPartVersion | IndividualPartView,
    about 'The individual part that was used, or a version or a view of it.'
  check start_or_end(start=@start, end=@finish)
  path
    /ap239e3_activity_role(activity=^activity, role='product usage', item=@product)/
end
