-- An operator and its function are one expression to the planner, in a query and in a definition.
\i sql/include/helpers.sql
\pset null NULL
SET client_min_messages = warning;
\set ECHO none
\i test/setup/spellings.sql
\set ECHO all

-- There are 52 pairs of spellings. PostgreSQL 13 has no statistics on an expression.
SELECT name, count(*) AS matched FROM trials WHERE matches AND name <> 'statistics' GROUP BY 1 ORDER BY 1;
SELECT * FROM trials WHERE NOT matches;

-- A grouping key is found inside another expression. a has 2 values, and shares 1 with b.
SELECT #hll_minhash_intersection(a, b) AS in_both, count(*) FROM pairs
GROUP BY ROLLUP (hll_minhash_intersection(a, b)) ORDER BY 1;
SELECT #(a || b) AS by_operator, hll_minhash_cardinality(a || b) AS by_name FROM pairs
GROUP BY ROLLUP (a || b) ORDER BY 1;
SELECT hll_minhash_cardinality(hll_minhash_difference(a, b)) + 1 AS two, count(*) FROM pairs
GROUP BY CASE WHEN true THEN b ELSE a END, ROLLUP (hll_minhash_cardinality(hll_minhash_difference(a, b)))
HAVING hll_minhash_cardinality(hll_minhash_difference(a, b)) IS NULL;
SELECT DISTINCT #a AS by_operator, hll_minhash_cardinality(a) AS by_name FROM pairs GROUP BY 1, 2;

-- Only what is written as the key is NULL in a subtotal.
SELECT #a AS key, hll_minhash_cardinality(a) AS size FROM pairs GROUP BY a, ROLLUP (#a) ORDER BY 1;
SELECT hll_minhash_cardinality(a & b) AS key, #(a & b) AS size FROM pairs
GROUP BY a, b, ROLLUP (hll_minhash_cardinality(a & b)) ORDER BY 1;
SELECT #a AS key FROM pairs GROUP BY a, ROLLUP (#a) HAVING hll_minhash_cardinality(a) = 2 ORDER BY 1;
SELECT (#a) + 0 AS one, hll_minhash_cardinality(a) + 0 AS other FROM pairs
GROUP BY GROUPING SETS (#a, hll_minhash_cardinality(a)) ORDER BY 1;
CREATE FUNCTION pg_temp.size(a hll_minhash) RETURNS float8 LANGUAGE sql AS 'SELECT hll_minhash_cardinality(a)';
SELECT #a AS key, pg_temp.size(a) FROM pairs GROUP BY a, ROLLUP (#a) ORDER BY 1;

-- Named arguments and the body of a function are respelled too, and what is stored is not.
CREATE INDEX by_rest ON pairs (hll_minhash_cardinality(hll_minhash_difference(a, b)));
CREATE FUNCTION pg_temp.rest(a hll_minhash, b hll_minhash) RETURNS float8 LANGUAGE sql AS 'SELECT #(a - b)';
SET enable_seqscan = off;
SELECT call, pg_temp.plan_has(format('SELECT FROM pairs WHERE %s = 1', call), 'Index Cond')
FROM unnest(ARRAY['#hll_minhash_difference(b => b, a => a)', 'pg_temp.rest(a, b)', '#(b - a)']) AS call;
SELECT pg_get_indexdef('by_rest'::regclass, 1, true);
RESET enable_seqscan;

-- A function stays itself where the operator of that symbol calls another.
BEGIN;
ALTER EXTENSION hll_minhash DROP OPERATOR - (hll_minhash, hll_minhash);
DROP OPERATOR - (hll_minhash, hll_minhash);
CREATE OPERATOR - (LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_union_to_count);
SELECT pg_temp.plan_has('SELECT FROM pairs WHERE hll_minhash_difference(a, b) = a', 'hll_minhash_difference');
ROLLBACK;
