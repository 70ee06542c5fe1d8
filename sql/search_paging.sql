-- Pages of one search, taken outside its LIMIT, hold each of its rows once and in order.
\i sql/include/helpers.sql
SET client_min_messages = warning;
SET jit = off;

-- Row n shares 100 + n % 20 of its 600 values with the target. With no optimism, the index orders
-- such rows almost at random.
CREATE TABLE segments AS
SELECT n, pg_temp.ids(n * 3, n * 3 + 99 + n % 20) || pg_temp.ids(n * -1000, n * -1000 + 499 - n % 20) AS users
FROM generate_series(1, 300) AS n;
CREATE TABLE target AS SELECT pg_temp.ids(1, 2000) AS users;
CREATE INDEX ON segments USING hll_minhash (users) WITH (optimism = 0);
ANALYZE segments, target;

-- The rows of the first pages, and how many of those pages the index served.
CREATE FUNCTION pg_temp.paged(query text, pages integer, OUT ids integer[], OUT by_index integer)
  LANGUAGE plpgsql AS $$
DECLARE
  page text;
BEGIN
  by_index = 0;
  FOR i IN 0..pages - 1 LOOP
    page = format('%s LIMIT 20 OFFSET %s', query, 20 * i);
    EXECUTE format('SELECT $1 || ARRAY(%s)', page) INTO ids USING ids;
    by_index = by_index + pg_temp.plan_has(page, 'Order By')::integer;
  END LOOP;
END $$;

-- The search's own OFFSET changes its plan, and so its order, from one page to the next.
SELECT by_index BETWEEN 1 AND 14 AS plan_changes
FROM pg_temp.paged('SELECT n FROM segments ORDER BY users <#> (TABLE target)', 15);

CREATE VIEW best AS SELECT n, users <#> (TABLE target) AS distance FROM segments ORDER BY distance LIMIT 60;
SELECT by_index, cardinality(ids) AS rows, ids = ARRAY(SELECT n FROM best ORDER BY distance, n) AS each_once
FROM pg_temp.paged('SELECT n FROM best ORDER BY distance, n', 15);

-- Without the index, a unique last key pages the whole table.
SELECT by_index, ids = ARRAY(SELECT n FROM segments ORDER BY n % 20 DESC, n) AS true_order
FROM pg_temp.paged('SELECT n FROM segments ORDER BY (users <#> (TABLE target)) + 0, n', 15);
DROP TABLE segments, target CASCADE;
