-- plcs-rules 1
-- severity: warning
-- about: Between two readings in hours, a product's meter moves by the hours of its usages, to within an hour or 5%.
-- help: look for a usage that is missing or was sent twice, and for a slip in either reading

-- A reading with no time of day counts as taken at the end of its day.
WITH meters AS (
  SELECT record, product, product_owner, id, value, day, iif(length(date) = 10, date || 'T24', date) AS at
  FROM readings
  WHERE unit = 'hour' AND type IS NULL AND subclass IS NULL
), steps AS (
  SELECT record, product, product_owner, at, day,
    value - lag(value) OVER series AS moved, lag(at) OVER series AS since, lag(day) OVER series AS since_day
  FROM meters
  WINDOW series AS (PARTITION BY product, product_owner ORDER BY at, id, record)
)
SELECT steps.record, 'value' AS field,
  format('the meter of %s has moved by %.10g hours since %s, and its usages add up to %.10g',
    steps.product, round(moved, 2), since_day, round(sum(hours), 2)) AS message
-- CROSS JOIN keeps this order, so that each step finds its usages by the index on product and start.
FROM steps CROSS JOIN usage
  ON usage.product = steps.product AND usage.product_owner IS steps.product_owner AND start >= since AND start < at
-- A usage with no time of day may lie on either side of a reading that was taken during its day.
WHERE NOT EXISTS (
  SELECT 1 FROM usage AS untimed
  WHERE untimed.product = steps.product
    AND untimed.start IN (iif(at LIKE '%T24', NULL, steps.day), iif(since LIKE '%T24', NULL, since_day))
)
GROUP BY steps.record, steps.product, steps.product_owner, moved
HAVING count(hours) = count(*) AND round(abs(moved - sum(hours)) - max(1, 0.05 * sum(hours)), 6) > 0
