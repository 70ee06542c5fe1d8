-- The planner counts a || b, a & b and a - b without building them, and nothing else changes.
\i sql/include/helpers.sql
\pset null NULL
SET client_min_messages = warning;
CREATE TABLE sets AS
SELECT row_number() OVER () AS n, s FROM unnest(ARRAY[
  NULL, hll_minhash_empty(), pg_temp.ids(1, 100), pg_temp.ids(50, 8000), pg_temp.ids(1, 20, 8, 0),
  pg_temp.ids(1, 20000), pg_temp.ids(10001, 40000), pg_temp.ids(1, 9000, 10, 256),
  pg_temp.ids(1, 20000) - pg_temp.ids(1, 5000), pg_temp.ids(1, 20000) & pg_temp.ids(9000, 30000)]) AS s;

-- OFFSET 0 makes the subquery build its sketches.
SELECT count(*) AS pairs,
       bool_and((#(a || b), #(a & b), #(a - b)) IS NOT DISTINCT FROM (#either, #in_both, #rest)) AS operators,
       bool_and(hll_minhash_cardinality(hll_minhash_intersection(a, b)) IS NOT DISTINCT FROM #in_both) AS functions,
       bool_and(hll_minhash_difference_to_count(a, b) IS NOT DISTINCT FROM rest) AS stand_in_by_name
FROM (SELECT x.s AS a, y.s AS b, x.s || y.s AS either, x.s & y.s AS in_both, x.s - y.s AS rest
      FROM sets x, sets y OFFSET 0) AS built;

-- A rewritten call is printed with the function in place of #. What is refused stays refused.
CREATE TABLE pairs AS SELECT x.s AS a, y.s AS b FROM sets x, sets y WHERE x.n IN (3, 4) AND y.n = 3;
CREATE FUNCTION pg_temp.is_rewritten(query text) RETURNS boolean LANGUAGE sql AS
  $$ SELECT pg_temp.plan_has(query, 'hll_minhash_cardinality') $$;
SELECT pg_temp.is_rewritten('SELECT FROM pairs WHERE #(a & b) > 0');
SELECT left(pg_temp.error_of('SELECT #(s & hll_minhash_fold(s, 9, 0)) FROM sets WHERE n = 6'), 5) AS sqlstate;

-- Indexes on a count stay in use, whichever way it is spelled.
CREATE INDEX ON pairs ((#(a & b)));
CREATE INDEX ON pairs (hll_minhash_cardinality(hll_minhash_difference(a, b)));
SET enable_seqscan = off;
SELECT pg_temp.plan_has('SELECT FROM pairs WHERE #(a & b) = 51', 'Index Cond') AS intersection,
       pg_temp.plan_has('SELECT FROM pairs WHERE #(a - b) = 7900', 'Index Cond') AS difference,
       pg_temp.plan_has('SELECT a FROM pairs WHERE #(a & b) = 51 GROUP BY a', 'Index Cond') AS grouped;
SELECT #(a & b) AS in_both, #(a - b) AS rest FROM pairs WHERE #(a & b) = 51;
RESET enable_seqscan;

-- A group's key is still found inside the count.
SELECT #(a & b) AS in_both, count(*) FROM pairs GROUP BY ROLLUP (a & b) ORDER BY 1;

-- A role that may not call a stand-in can still count.
BEGIN;
REVOKE EXECUTE ON FUNCTION hll_minhash_union_to_count FROM PUBLIC;
SELECT pg_temp.is_rewritten('SELECT FROM pairs WHERE #(a || b) > 0');
ROLLBACK;

-- A call costs less on a table of small sketches than on one of full ones.
CREATE TABLE small AS SELECT s FROM sets, generate_series(1, 50) WHERE n = 3;
CREATE TABLE large AS SELECT s FROM sets, generate_series(1, 50) WHERE n = 6;
ANALYZE small, large;
CREATE FUNCTION pg_temp.cost_of_join(name text) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
  plan json;
BEGIN
  EXECUTE format('EXPLAIN (FORMAT JSON) SELECT x.s %% y.s FROM %1$I x, %1$I y', name) INTO plan;
  RETURN plan -> 0 -> 'Plan' ->> 'Total Cost';
END $$;
SELECT pg_temp.cost_of_join('large') / pg_temp.cost_of_join('small') > 20 AS by_size;

-- An outer query's column inside a subquery's test is costed too.
SELECT count(*) FROM sets WHERE EXISTS (SELECT WHERE #s IN (SELECT 100::float8 OFFSET 0) OFFSET 0);

-- The Jaccard aggregate keeps a long exact union in parts. 50 values are in all, and 50 in each alone.
CREATE TABLE many AS
SELECT n, hll_minhash_add_agg(CASE WHEN i <= 50 THEN i ELSE n * 100 + i END) AS s
FROM generate_series(1, 1500) AS n, generate_series(1, 100) AS i GROUP BY n;
SELECT bool_and(jaccard = 50::float8 / (50 + 50 * n)) FILTER (WHERE n > 1) AS every_prefix
FROM (SELECT n, hll_minhash_jaccard_agg(s) OVER (ORDER BY n) AS jaccard FROM many WHERE n <= 400) AS prefixes;
SELECT hll_minhash_jaccard_agg(s) = 50::float8 / 75050 AS exact FROM many;
SELECT hll_minhash_jaccard_agg(s ORDER BY n DESC) = hll_minhash_jaccard(VARIADIC array_agg(s)) AS then_estimated
FROM (SELECT n + 10, s FROM many UNION ALL SELECT * FROM sets WHERE n = 6) AS mixed (n, s);
DROP TABLE sets, pairs, small, large, many;
