-- The user is told when an exact operand lowers the size of a union that is not exact.
\i sql/include/helpers.sql
CREATE TABLE parts AS
SELECT * FROM (VALUES (1, 'large', pg_temp.ids(1, 5000, 12, 1024)), (2, 'batch', pg_temp.ids(1, 1, 10, 256)),
                      (3, 'coarse', pg_temp.ids(1, 5000, 10, 256)), (4, 'fine exact', pg_temp.ids(1, 900, 12, 1024)),
                      (5, 'empty', hll_minhash_empty(4, 16))) AS parts (n, name, s);
CREATE FUNCTION pg_temp.part(text) RETURNS hll_minhash LANGUAGE sql AS 'SELECT s FROM parts WHERE name = $1';
CREATE FUNCTION pg_temp.size(hll_minhash) RETURNS text LANGUAGE sql AS
  $$ SELECT format('%s (%s, %s)', form, p, k) FROM hll_minhash_info($1) $$;
SELECT pg_temp.size(pg_temp.part('large') || pg_temp.part('batch'));

-- Each of these gives one notice, in either order and however many rows it has.
\set VERBOSITY terse
SELECT DISTINCT pg_temp.size(a.s || b.s) FROM parts a, parts b WHERE a.n + b.n = 3;
SELECT pg_temp.size(hll_minhash_union(pg_temp.part('batch'), pg_temp.part('large')));
SELECT pg_temp.size(hll_minhash_union(VARIADIC array_agg(s))) FROM parts WHERE name <> 'coarse';
SELECT pg_temp.size(hll_minhash_union_agg(s ORDER BY n)) FROM parts WHERE n <= 2;
SELECT DISTINCT pg_temp.size(hll_minhash_union_agg(s ORDER BY n DESC))
FROM parts, generate_series(1, 3) g WHERE n <= 2 GROUP BY g;
SELECT pg_temp.size(hll_minhash_union_agg(s) OVER (ORDER BY n)) FROM parts WHERE n <= 2;
SELECT pg_temp.size(hll_minhash_union_agg(s) OVER (ORDER BY g, n DESC ROWS 1 PRECEDING))
FROM parts, generate_series(1, 2) g WHERE n <= 2;
SELECT pg_temp.size(pg_temp.part('fine exact') || pg_temp.part('batch'));
SELECT pg_temp.size((pg_temp.part('large') - pg_temp.ids(1, 2000, 12, 1024)) || pg_temp.part('batch'));
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SELECT pg_temp.plan_has('SELECT hll_minhash_union_agg(s) FROM parts WHERE n <= 2', 'Partial Aggregate');
RESET ALL;

-- These give none: the union is exact, or no exact operand is to blame, or the hint was followed.
SELECT pg_temp.size(pg_temp.ids(1, 100, 12, 1024) || pg_temp.part('batch'));
SELECT pg_temp.size(pg_temp.part('large') || pg_temp.part('coarse'));
SELECT pg_temp.size(pg_temp.part('coarse') || pg_temp.part('fine exact'));
SELECT pg_temp.size(pg_temp.part('large') || pg_temp.part('empty'));
SELECT pg_temp.size(hll_minhash_union_agg(s ORDER BY n)) FROM parts;
SELECT pg_temp.size(hll_minhash_union_agg(s) OVER (ORDER BY n ROWS CURRENT ROW)) FROM parts WHERE n <= 2;
SELECT pg_temp.size(pg_temp.part('large') || hll_minhash_fold(pg_temp.part('batch'), 12, 1024));
DROP TABLE parts;
