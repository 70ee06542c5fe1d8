-- hll_minhash_precise_union_agg equals a direct build at the p and k that it reports.
\i sql/include/helpers.sql
CREATE FUNCTION pg_temp.shape(sketch hll_minhash) RETURNS text LANGUAGE sql
  AS $$ SELECT format('%s (%s, %s)', form, p, k) FROM hll_minhash_info(sketch) $$;
CREATE FUNCTION pg_temp.is_direct(sketch hll_minhash, low integer, high integer) RETURNS boolean
  LANGUAGE sql AS 'SELECT sketch = pg_temp.ids(low, high, p, k) FROM hll_minhash_info(sketch)';

-- Every row is exact. The two halves share the 600 ids from 300,001 to 300,600.
CREATE TABLE days AS
SELECT day, pg_temp.ids(day * 5000 + 1, day * 5000 + 5600) AS users FROM generate_series(0, 119) day;
SELECT #(early & late) AS in_both, #early AS early, pg_temp.shape(early)
FROM (SELECT hll_minhash_precise_union_agg(users) FILTER (WHERE day < 60) AS early,
             hll_minhash_precise_union_agg(users) FILTER (WHERE day >= 60) AS late FROM days) halves;

-- Ten days have 50,600 ids, which fit a max_k of that many and no lower one.
SELECT max_k, pg_temp.shape(united), pg_temp.is_direct(united, 1, 50600)
FROM unnest('{16, 50599, 50600}'::integer[]) max_k,
     LATERAL (SELECT hll_minhash_precise_union_agg(users, max_k) AS united FROM days WHERE day < 10) u;

-- Rows of every form and size. Together the first n have the ids up to 1000 * n + 500.
CREATE TABLE mixed (n integer, users hll_minhash) PARTITION BY HASH (n);
CREATE TABLE mixed_0 PARTITION OF mixed FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE mixed_1 PARTITION OF mixed FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO mixed
SELECT n, pg_temp.ids(1000 * n - 999, 1000 * n + 500, (ARRAY[4, 12, 11])[1 + n % 3],
                      (ARRAY[2000, 600, 900])[1 + n % 3])
FROM generate_series(1, 12) n;
INSERT INTO mixed VALUES (13, NULL), (14, hll_minhash_empty(4, 0));
ANALYZE mixed;

-- The exact rows' p of 4 does not count. k is the number of ids up to the lowest threshold.
CREATE VIEW united AS SELECT hll_minhash_precise_union_agg(users) AS users FROM mixed;
CREATE TABLE serial AS TABLE united;
SELECT p, pg_temp.is_direct(users, 1, 12500),
       k = (SELECT count(*) FROM generate_series(1, 12500) id
            WHERE hll_minhash_hash(id)::bigint <= (
              SELECT min((SELECT hll_minhash_hash(i)::bigint FROM generate_series(1000 * n - 999, 1000 * n + 500) i
                          ORDER BY 1 OFFSET 599 LIMIT 1)) FROM generate_series(1, 12, 3) n)) AS right_k
FROM serial, hll_minhash_info(users);

-- Running and moving frames, also where work_mem has no room for the frame's rows.
SELECT bool_and(pg_temp.is_direct(running, 1, 1000 * n + 500)) AS running,
       bool_and(pg_temp.is_direct(moving, 1000 * greatest(n - 2, 1) - 999, 1000 * n + 500)) AS moving
FROM (SELECT n, hll_minhash_precise_union_agg(users) OVER (ORDER BY n) AS running,
             hll_minhash_precise_union_agg(users, 1000) OVER (ORDER BY n ROWS 2 PRECEDING) AS moving
      FROM mixed WHERE n <= 12) frames;
SET work_mem = '64kB';
SELECT bool_and(pg_temp.is_direct(moving, 5000 * greatest(day - 3, 0) + 1, 5000 * day + 5600)) AS moving
FROM (SELECT day, hll_minhash_precise_union_agg(users) OVER (ORDER BY day ROWS 3 PRECEDING) AS moving
      FROM days WHERE day < 9) frames;
RESET work_mem;

-- Uniting some rows beforehand, as each of several servers would, changes nothing. Nor does the plan.
SELECT hll_minhash_precise_union_agg(users) = (TABLE serial) AS in_two_steps
FROM (SELECT hll_minhash_precise_union_agg(users) AS users FROM mixed GROUP BY n % 5) parts;
SET enable_sort = off;
SELECT count(*) AS hashed_groups, count(*) FILTER (WHERE users = (TABLE serial)) AS totals
FROM (SELECT hll_minhash_precise_union_agg(users) AS users FROM mixed GROUP BY ROLLUP (n % 2)) groups;
RESET enable_sort;
SET enable_partitionwise_aggregate = on;
SET cpu_tuple_cost = 100;
SET jit = off;
SELECT pg_temp.plan_has('TABLE united', 'Partial Aggregate') AS partitionwise,
       (TABLE united) = (TABLE serial) AS same;
RESET enable_partitionwise_aggregate;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET max_parallel_workers_per_gather = 2;
SELECT pg_temp.plan_has('TABLE united', 'Gather') AS parallel, (TABLE united) = (TABLE serial) AS same;
RESET ALL;

-- No rows, NULLs, empty rows, a row without a sample, and a derived row.
SELECT name, pg_temp.shape(precise), precise = ordinary AS is_ordinary
FROM (VALUES ('no rows', '{}'), ('null', '{NULL}'), ('empty', ARRAY[hll_minhash_empty(9, 16)]),
             ('k = 0', ARRAY[pg_temp.ids(1, 900, 10, 0), pg_temp.ids(1, 2000, 12, 64)]),
             ('derived', ARRAY[pg_temp.ids(1, 900, 10, 64) - pg_temp.ids(1, 9), pg_temp.ids(1, 2000, 10, 64)]))
       AS cases (name, sketches),
     LATERAL (SELECT hll_minhash_precise_union_agg(s) AS precise, hll_minhash_union_agg(s) AS ordinary
              FROM unnest(sketches) s) unions;

-- A state that leaves its process just as it outgrows the exact form, at 131,072 values.
CREATE AGGREGATE pg_temp.state_of(hll_minhash, integer) (SFUNC = hll_minhash_precise_union_step, STYPE = bytea);
CREATE AGGREGATE pg_temp.state_of(hll_minhash_tally, integer)
  (SFUNC = hll_minhash_tally_precise_union_step, STYPE = hll_minhash_tally_state);
SELECT k, hll_minhash_precise_union_final(pg_temp.state_of(hll_minhash_members(tally), 1024))
            = pg_temp.ids(0, 131099, 14, k) AS sketches,
       hll_minhash_members(hll_minhash_tally_final(pg_temp.state_of(tally, 1024)::text::hll_minhash_tally_state))
         = pg_temp.ids(0, 131099, 14, k) AS tallies
FROM (SELECT k, hll_minhash_tally_agg(i, 1, 14, k) AS tally
      FROM generate_series(0, 131099) i, unnest('{0, 1024}'::integer[]) k GROUP BY k, i / 1900) AS days
GROUP BY k ORDER BY k;

SELECT pg_temp.error_of(format('SELECT hll_minhash_precise_union_agg(users, %s) FROM days', max_k))
FROM unnest(ARRAY['0', '15', '1048577', 'NULL', '100 + day']) max_k;
SELECT pg_temp.error_of($$SELECT hll_minhash_precise_union_final('\x53')$$);
SELECT pg_temp.error_of('SELECT hll_minhash_precise_union_step(NULL, hll_minhash_empty())');

DROP VIEW united;
DROP TABLE days, mixed, serial;
