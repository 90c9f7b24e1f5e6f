-- plcs-rules 1
-- severity: warning
-- about: Two readings of one series at one instant have the same value.
-- help: correct the value or the time of one of them, or withdraw it

-- A day alone is no instant, since a meter may be read twice in it.
WITH instants AS (
  SELECT product, product_owner, unit, type, subclass, date
  FROM readings
  WHERE length(date) > 10
  GROUP BY product, date, product_owner, unit, type, subclass
  HAVING min(value) < max(value)
), so_far AS (
  SELECT record, r.product, r.date, value, min(value) OVER earlier AS least, max(value) OVER earlier AS greatest
  FROM instants AS i CROSS JOIN readings AS r
    ON r.product = i.product AND r.date = i.date
    AND (r.product_owner, r.unit, r.type, r.subclass) IS (i.product_owner, i.unit, i.type, i.subclass)
  WINDOW earlier AS (PARTITION BY r.product, r.date, r.product_owner, r.unit, r.type, r.subclass ORDER BY id, record)
)
SELECT record, 'value' AS field,
  format('%s reads %.15g at %s, and another reading of that instant says %.15g',
    product, value, date, iif(value = least, greatest, least)) AS message
FROM so_far
WHERE least < greatest
