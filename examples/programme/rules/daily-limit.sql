-- plcs-rules 1
-- about: No aircraft flies more hours in a day than the register allows it.
-- help: confirm the times, or send the waiver
SELECT max(record) AS record, printf('%s flew %.1f hours on %s, and its limit is %s', product, sum(hours), day, daily_limit) AS message
FROM usage JOIN fleet ON tail_no = product
WHERE status = 'active'
GROUP BY product, day
HAVING sum(hours) > CAST(daily_limit AS REAL)
