-- plcs-rules 1
-- about: Between two readings, the meter gains the hours of the sorties, to within half an hour.
-- help: send the missing sorties, or correct the reading
WITH steps AS (
  SELECT record, product, date, lag(date) OVER series AS since, value - lag(value) OVER series AS gained
  FROM readings
  WHERE unit = 'hour'
  WINDOW series AS (PARTITION BY product ORDER BY date)
), compared AS (
  SELECT *, (SELECT total(hours) FROM usage WHERE product = steps.product AND start >= since AND start < steps.date) AS flown
  FROM steps
  WHERE since IS NOT NULL
)
SELECT record, 'value' AS field, printf('the meter of %s gained %.1f hours, and its sorties add up to %.1f', product, gained, flown) AS message
FROM compared
WHERE abs(gained - flown) > 0.5
