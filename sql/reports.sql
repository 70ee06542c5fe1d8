-- The matrix, the reports on a pair, and the operands that a join keeps.
\i sql/include/helpers.sql
\pset null NULL
SET client_min_messages = warning;  -- notices.sql tests the notices
SELECT * FROM hll_minhash_overlap_matrix(ARRAY['a', 'b', NULL, 'missing'],
  ARRAY[pg_temp.ids(1, 100), pg_temp.ids(76, 125), hll_minhash_empty(), NULL]);
SELECT count(*) FROM hll_minhash_overlap_matrix('{}', '{}');

CREATE TABLE segments AS
SELECT n::text AS label, pg_temp.ids(1000 * n, 1000 * n + 10 * n * n * n, 12, 2048) AS s
FROM generate_series(1, 12) n;
CREATE TABLE matrix AS
SELECT m.* FROM (SELECT array_agg(label) AS labels, array_agg(s) AS sketches FROM segments) AS lists,
                hll_minhash_overlap_matrix(labels, sketches) AS m;
CREATE VIEW agreement AS
SELECT count(*) AS pairs,
       bool_and(m.intersection = hll_minhash_intersection_cardinality(a.s, b.s)
                AND m.jaccard = a.s % b.s AND m.containment = hll_minhash_containment(a.s, b.s)) AS functions,
       bool_and((m.intersection, m.jaccard, m.containment) = (o.intersection, o.jaccard, o.a_in_b)
                AND size_a = (#a.s) AND size_b = (#b.s)
                AND o.intersection BETWEEN intersection_lower AND intersection_upper
                AND o.jaccard BETWEEN jaccard_lower AND jaccard_upper) AS overlap
FROM matrix m JOIN segments a ON a.label = label_a JOIN segments b ON b.label = label_b,
     hll_minhash_overlap(a.s, b.s) AS o;
TABLE agreement;

-- With room for only a few operands, they are replaced all the time.
SET work_mem = '64kB';
TABLE agreement;
RESET work_mem;

-- A row that changes between two calls of one expression is read anew.
DO $$
DECLARE
  kept hll_minhash;
BEGIN
  FOR n IN 1..3 LOOP
    UPDATE segments SET s = pg_temp.ids(1, 1000 * n) WHERE label = '1' RETURNING s INTO kept;
    RAISE INFO '%', hll_minhash_intersection_cardinality(kept, kept);
  END LOOP;
END $$;

SELECT method, 10000 BETWEEN lower AND upper AS holds_truth, lower < estimate AND estimate < upper AS in_order
FROM hll_minhash_intersection_methods(pg_temp.ids(1, 30000), pg_temp.ids(20001, 50000), confidence => 0.999);

SELECT pg_temp.error_of('SELECT ' || call) FROM unnest(ARRAY[
  $$hll_minhash_overlap_matrix('{a,b}', ARRAY[hll_minhash_empty()])$$,
  $$hll_minhash_overlap_matrix(array_fill('a'::text, '{1001}'), array_fill(hll_minhash_empty(), '{1001}'))$$,
  $$hll_minhash_union(VARIADIC array_fill(hll_minhash_empty(), '{10001}'))$$,
  'hll_minhash_bounds(hll_minhash_empty(), 95)', 'hll_minhash_bounds(hll_minhash_empty(), 0)',
  $$hll_minhash_overlap(hll_minhash_empty(), hll_minhash_empty(), 'NaN')$$]) AS call;
DROP VIEW agreement;
DROP TABLE segments, matrix;
