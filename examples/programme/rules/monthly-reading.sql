-- plcs-rules 1
-- about: Every active aircraft has a reading in hours in the period.
-- help: send a reading for it, even if it has not flown
SELECT tail_no || ' has no reading in hours in the period' AS message
FROM fleet
WHERE status = 'active'
  AND tail_no NOT IN (SELECT product FROM readings WHERE unit = 'hour' AND day BETWEEN :first_day AND :last_day)
