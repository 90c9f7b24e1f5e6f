-- plcs-rules 1
-- about: An aircraft that is in storage does not fly.
-- help: correct the tail number, or have the register changed
SELECT record, 'product' AS field, product || ' is in storage' AS message
FROM usage JOIN fleet ON tail_no = product
WHERE status = 'stored'
