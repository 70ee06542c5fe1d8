-- A tally depends only on its rows, in every kind of plan, and a union equals a direct build.
\i sql/include/helpers.sql
CREATE TABLE events (id integer, day integer, amount numeric) PARTITION BY LIST (day);
CREATE TABLE events_0 PARTITION OF events FOR VALUES IN (0);
CREATE TABLE events_1 PARTITION OF events FOR VALUES IN (1, 2, 3, 4);
CREATE TABLE events_empty PARTITION OF events DEFAULT;
INSERT INTO events SELECT n % 9001, n % 5, nullif(n % 977 - 100, 0) * 0.01 FROM generate_series(1, 20000) n;
CREATE TABLE daily AS
SELECT day, hll_minhash_tally_agg(id, amount) AS exact, hll_minhash_tally_min_agg(id, amount, 10, 256) AS small
FROM events GROUP BY day;
CREATE TABLE parts WITH (parallel_workers = 2) AS
SELECT hll_minhash_tally_agg(id, amount) AS exact, hll_minhash_tally_min_agg(id, amount, 10, 256) AS small
FROM events GROUP BY day, id % 8;
ANALYZE events, parts;

-- Here the server adds up each member's amounts.
CREATE TABLE expected AS
SELECT hll_minhash_tally_agg(id, count) AS counts, hll_minhash_tally_agg(id, sum) AS sums,
       hll_minhash_tally_min_agg(id, min, 10, 256) AS minima, hll_minhash_tally_max_agg(id, max) AS maxima
FROM (SELECT id, count(*), sum(amount), min(amount), max(amount) FROM events GROUP BY id) AS members;
CREATE VIEW built AS
SELECT hll_minhash_tally_agg(id) AS counts, hll_minhash_tally_agg(id, amount) AS sums,
       hll_minhash_tally_min_agg(id, amount, 10, 256) AS minima,
       hll_minhash_tally_max_agg(hll_minhash_hash(id), amount) AS maxima FROM events;
CREATE VIEW united AS
SELECT hll_minhash_tally_union_agg(exact) AS sums, hll_minhash_tally_union_agg(small) AS minima,
       hll_minhash_tally_precise_union_agg(exact) AS all_sums,
       hll_minhash_tally_precise_union_agg(small) AS more_minima,
       hll_minhash_tally_precise_union_agg(small, 300) AS some_minima FROM parts;
CREATE TABLE serial AS TABLE united;

SELECT (SELECT count(*) FROM built NATURAL JOIN expected) AS built,
       (SELECT count(*) FROM united NATURAL JOIN expected) AS united,
       hll_minhash_members(sums) = (SELECT hll_minhash_add_agg(id) FROM events WHERE amount IS NOT NULL) AS members,
       hll_minhash_total(sums) = (SELECT sum(amount) FROM events) AS total, hll_minhash_total(counts)
FROM expected;
SELECT form, p, k > 300 AS over_300, kind,
       tally = (SELECT CASE kind WHEN 'sum' THEN hll_minhash_tally_agg(id, amount, p, k)
                                 ELSE hll_minhash_tally_min_agg(id, amount, p, k) END FROM events) AS is_direct_build
FROM serial, unnest(ARRAY[all_sums, more_minima, some_minima]) AS tally, hll_minhash_tally_info(tally);

SET enable_partitionwise_aggregate = on;
SET cpu_tuple_cost = 1;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET max_parallel_workers_per_gather = 2;
SET parallel_leader_participation = off;
SELECT pg_temp.plan_has('TABLE built', 'Partial Aggregate') AS parallel, count(*) FROM built NATURAL JOIN expected;
SELECT pg_temp.plan_has('TABLE united', 'Partial Aggregate') AS parallel, count(*) FROM united NATURAL JOIN serial;
RESET ALL;

SET work_mem = '64kB';
SET enable_sort = off;
CREATE VIEW groups AS SELECT id % 2000, hll_minhash_tally_agg(id, amount) AS t, sum(amount) FROM events GROUP BY 1;
SELECT pg_temp.plan_has('TABLE groups', 'Disk Usage: [1-9]') AS spilled, bool_and(hll_minhash_total(t) = sum) AS totals,
       hll_minhash_tally_union_agg(t) = (SELECT sums FROM expected) AS united
FROM groups;
RESET ALL;

-- A volatile argument makes the server aggregate each moving frame afresh.
SELECT count(*), bool_and(counts AND sums AND maxima) AS same FROM (
  SELECT hll_minhash_tally_agg(id) OVER w = hll_minhash_tally_agg(id + 0 * random()::integer) OVER w AS counts,
         hll_minhash_tally_agg(id % 40, amount, 4, 16) OVER w
           = hll_minhash_tally_agg(id % 40 + 0 * random()::integer, amount, 4, 16) OVER w AS sums,
         hll_minhash_tally_max_agg(hll_minhash_hash(id % 9), amount) OVER w
           = hll_minhash_tally_max_agg(id % 9 + 0 * random()::integer, amount) OVER w AS maxima
  FROM events WHERE id <= 120 WINDOW w AS (ORDER BY id, day ROWS BETWEEN 50 PRECEDING AND 2 PRECEDING)) AS frames;
SELECT day, hll_minhash_tally_union_agg(small) OVER w = small || lag(small) OVER w AS moving,
       hll_minhash_tally_precise_union_agg(exact, 9001) OVER w
         = (SELECT hll_minhash_tally_agg(id, amount, 14, 9001) FROM events e WHERE daily.day - e.day IN (0, 1)) AS precise,
       hll_minhash_total(hll_minhash_tally_union_agg(exact) OVER (ORDER BY day))
         = (SELECT sum(amount) FROM events e WHERE e.day <= daily.day) AS running
FROM daily WINDOW w AS (ORDER BY day ROWS 1 PRECEDING);

-- No rows give the empty tally, which unites with any kind. A NULL is ignored.
CREATE TABLE nothing AS SELECT hll_minhash_tally_max_agg(id, amount) AS empty FROM events WHERE false;
SELECT (SELECT hll_minhash_tally_union_agg(small) FROM daily WHERE false) = empty AS no_tallies,
       (SELECT hll_minhash_tally_precise_union_agg(NULL)) = empty AS only_null,
       (SELECT hll_minhash_tally_agg(NULL::text)) = empty AS null_value,
       NULL::hll_minhash_tally || NULL = empty AS both_null, minima || empty = minima AS with_empty,
       NULL || sums = sums AS with_null, hll_minhash_total(sums || sums) / hll_minhash_total(sums) = 2 AS twice,
       hll_minhash_tally_fold(NULL, 4, 16) IS NULL AS null_fold
FROM nothing, expected;

SELECT pg_temp.error_of(statement) FROM unnest(ARRAY[
  'SELECT maxima || sums FROM expected',
  'SELECT hll_minhash_tally_precise_union_agg(t) FROM expected, unnest(ARRAY[minima, maxima]) t',
  'SELECT hll_minhash_total(minima) FROM expected',
  'SELECT hll_minhash_tally_agg(id, 1, 10 + id, 64) FROM generate_series(1, 2) id',
  'SELECT hll_minhash_tally_agg(1, 1, NULL, 64)',
  'SELECT hll_minhash_tally_precise_union_agg(NULL, 16 + id) FROM generate_series(1, 2) id',
  'SELECT hll_minhash_tally_precise_union_agg(NULL, 0)',
  'SELECT hll_minhash_tally_sum_step(NULL, 1)']) AS statement;

\set VERBOSITY terse
SELECT hll_minhash_total(hll_minhash_tally_agg(id::text, amount)) FROM events WHERE day = 0;
SELECT (hll_minhash_tally_info(sums || (SELECT hll_minhash_tally_agg(1, 1, 8, 64)))).k FROM expected;
DROP VIEW built, united, groups;
DROP TABLE events, daily, parts, expected, serial, nothing;
