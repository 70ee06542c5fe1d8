-- Set expressions over estimated sketches: multiples of 2, 3, 5 and 7 up to 210,000.
\i sql/include/helpers.sql
SET client_min_messages = warning;  -- notices.sql tests the notices
CREATE TABLE multiples AS
SELECT d, hll_minhash_add_agg(id) AS s
FROM unnest('{2,3,5,7}'::int[]) d, generate_series(d, 210000, d) id GROUP BY d;
CREATE VIEW sets AS
SELECT a.s AS a, b.s AS b, c.s AS c, d.s AS d FROM multiples a, multiples b, multiples c, multiples d
WHERE (a.d, b.d, c.d, d.d) = (2, 3, 5, 7);

-- Results can be stored, and have bounds that hold the truth and are of use.
CREATE TABLE results AS
SELECT v.* FROM sets, LATERAL (VALUES
  ('a', a, 105000), ('a & b', a & b, 35000), ('a - b', a - b, 70000),
  ('((a || b) & c) - d', ((a || b) & c) - d, 24000), ('(a & b) || (c & d)', (a & b) || (c & d), 40000),
  ('(a & b) || c', (a & b) || c, 70000),
  ('a & b & c', hll_minhash_intersection(a, b, c), 7000)) AS v (expression, s, truth);
SELECT expression, form, truth BETWEEN lower AND upper AS holds_truth, estimate = (#s) AS is_count,
       upper - lower < 0.25 * truth AS narrow
FROM results, hll_minhash_info(s), hll_minhash_bounds(s, 0.999);

SELECT bool_and((s || hll_minhash_empty()) = s) AS neutral, bool_and((#(s & s)) = (#s)) AS with_itself,
       bool_and(#(s - s) = 0) AS less_itself, bool_and(s % s = 1) AS like_itself
FROM results;
SELECT bool_and((#(x.s & y.s)) <= least(#x.s, #y.s)) AS intersection,
       bool_and((#(x.s - y.s)) <= (#x.s)) AS difference,
       bool_and((#(x.s & y.s)) = hll_minhash_intersection_cardinality(x.s, y.s)) AS without_building,
       bool_and((x.s & y.s) = (y.s & x.s) AND (x.s || y.s) = (y.s || x.s) AND x.s % y.s = y.s % x.s) AS symmetric,
       bool_and(x.s % y.s = hll_minhash_jaccard(VARIADIC ARRAY[x.s, y.s])) AS as_variadic
FROM results x, results y;

-- All 24 orders give one answer, by function and by aggregate. The truths are 1000 and 1/162.
CREATE TABLE orders AS
SELECT ARRAY[w.d, x.d, y.d, z.d] AS divisors, ARRAY[w.s, x.s, y.s, z.s] AS operands
FROM multiples w, multiples x, multiples y, multiples z WHERE w.d * x.d * y.d * z.d = 210;
SELECT count(*) AS answers, count(DISTINCT (s, jaccard)) AS different,
       bool_and(abs((#s) - 1000) < 300 AND abs(jaccard * 162 - 1) < 0.3) AS near_truth
FROM (SELECT hll_minhash_intersection(VARIADIC operands), hll_minhash_jaccard(VARIADIC operands) FROM orders
      UNION ALL
      SELECT hll_minhash_intersection_agg(s ORDER BY place), hll_minhash_jaccard_agg(s ORDER BY place)
      FROM orders, unnest(operands) WITH ORDINALITY AS operand (s, place) GROUP BY divisors) AS answers (s, jaccard);

CREATE TABLE shuffled AS SELECT divisors, unnest(operands) AS s FROM orders ORDER BY 2;
ANALYZE shuffled;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET max_parallel_workers_per_gather = 2;
CREATE VIEW by_workers AS
SELECT hll_minhash_intersection_agg(s) AS s, hll_minhash_jaccard_agg(s) AS jaccard FROM shuffled;
CREATE TABLE in_parallel AS TABLE by_workers;
SELECT pg_temp.plan_has('TABLE by_workers', 'Partial Aggregate') AS parallel;
RESET ALL;
SET client_min_messages = warning;
SELECT s = hll_minhash_intersection(a, b, c, d) AND jaccard = hll_minhash_jaccard(a, b, c, d) AS same
FROM in_parallel, sets;

-- Without a sample, two operands fall back to inclusion-exclusion and the rest is refused.
CREATE TABLE bare AS
SELECT hll_minhash_fold(a, 14, 0) AS a, hll_minhash_fold(b, 14, 0) AS b, c FROM sets;
SELECT 35000 BETWEEN intersection_lower AND intersection_upper AS holds_truth, matches,
       intersection = hll_minhash_intersection_cardinality(a, b) AS same
FROM bare, hll_minhash_overlap(a, b, 0.999);
SELECT left(pg_temp.error_of(format('SELECT %s FROM bare', call)), 5) AS sqlstate
FROM unnest(ARRAY['a & b', 'a - c', 'hll_minhash_jaccard(a, b, c)',
                  'hll_minhash_intersection_cardinality(a, b, c)']) AS call;
DROP VIEW sets, by_workers;
DROP TABLE multiples, results, orders, shuffled, in_parallel, bare;
