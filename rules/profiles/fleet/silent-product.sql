-- plcs-rules 1
-- severity: warning
-- about: A product that has a record in the 31 days before the period has one in the period too.
-- help: send its records, or a reading if it has not been used
-- without-period: skip
WITH records AS (
  SELECT product, product_owner, day FROM usage
  UNION ALL SELECT product, product_owner, day FROM work
  UNION ALL SELECT product, product_owner, day FROM readings
)
SELECT format('%s has no record from %s to %s, and had one on %s', product, :first_day, :last_day, max(day)) AS message
FROM records
WHERE product IS NOT NULL AND day BETWEEN date(:first_day, '-31 days') AND :last_day
GROUP BY product, product_owner
HAVING max(day) < :first_day
