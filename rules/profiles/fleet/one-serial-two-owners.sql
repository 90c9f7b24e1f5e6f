-- plcs-rules 1
-- severity: warning
-- about: A serial number has one owner. Under two, it makes two products of what is likely one.
-- help: if it is one product, write its owner in the same way in every record
WITH records AS (
  SELECT record, product, product_owner, is_new FROM usage
  UNION ALL SELECT record, product, product_owner, is_new FROM work
  UNION ALL SELECT record, product, product_owner, is_new FROM readings
), owners AS (
  SELECT product, product_owner, min(record) FILTER (WHERE is_new) AS record,
    min(product_owner) OVER (PARTITION BY product) AS first_owner
  FROM records
  WHERE product IS NOT NULL AND product_owner IS NOT NULL
  GROUP BY product, product_owner
)
SELECT record, format('the serial number %s is under the owner %Q, and also under %Q', product, product_owner, first_owner) AS message
FROM owners
WHERE product_owner > first_owner AND record IS NOT NULL
