plcs-rules 1

-- It keeps the noun of ActualActivity, since a stored baseline knows a record by that.
template WorkDone extends ActualActivity
  about 'Work that was done in answer to a work order.'
  when directedActivity
  parameter directedActivity: entity DirectedActivity, single, called 'directed activity',
    about 'The activity that the work order directs.'
  parameter activityInputs: entity any, many, optional, called 'item worked on', about 'What was worked on.'
  parameter activityInputs.role: class, within Activity_input, optional, called 'role', about 'The kind of input.'
  parameter activityOutputs: entity any, many, optional, called 'result', about 'What the work has made.'
  parameter activityOutputs.role: class, within Activity_output, optional, called 'role', about 'The kind of output.'
  path
    ActivityHappening
    ActivityHappening.parent -> ^activity
    ActivityHappening.Related -> @directedActivity
    /ActivityRole(activity=^activity, role=@activityInputs.role, item=@activityInputs)/
    /ActivityRole(activity=^activity, role=@activityOutputs.role, item=@activityOutputs)/
end
