plcs-rules 1

template ap239e3_work extends ap239e3_activity
  about 'A job of maintenance that has been done.'
  record 'work done'
  when type
  restrict type to 'actual maintenance activity'
  parameter product: entity IndividualPart | IndividualPartVersion | IndividualPartView, optional,
    about 'The individual part that was worked on, or a version or a view of it.'
  parameter product.role: class, within 'activity input' | 'activity subject', optional, called 'role of the product',
    about 'What the product is to the job.'
  parameter work_order: entity WorkOrder, optional, called 'work order', about 'The order that it was done under.'
  check start_or_end(start=@start, end=@finish)
  path
    /ap239e3_activity_role(activity=^activity, role=@product.role, item=@product)/
    WorkOrderAssignment
    WorkOrderAssignment.parent -> ^activity
    WorkOrderAssignment.AssignedWorkOrder -> @work_order
end
