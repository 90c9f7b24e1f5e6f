-- plcs-rules 1
-- severity: warning
-- about: A duration is at most a tenth of an hour longer than the time from start to end.
-- help: correct the duration, the start or the end
WITH records AS (
  SELECT record, duration, start, "end" FROM usage
  UNION ALL SELECT record, duration, start, "end" FROM work
), timed AS (
  SELECT record, duration, (unixepoch("end") - unixepoch(start)) / 3600.0 AS elapsed
  FROM records
  WHERE duration IS NOT NULL AND length(start) > 10 AND length("end") > 10 AND "end" >= start
)
SELECT record,
  format('the duration is %.10g hours, and from start to end there are only %.10g', round(duration, 2), round(elapsed, 2)) AS message
FROM timed
WHERE round(duration - elapsed, 6) > 0.1
