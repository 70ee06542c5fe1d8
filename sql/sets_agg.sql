-- hll_minhash_sets_agg gives what hll_minhash_union_agg gives for each label, in every kind of plan.
\i sql/include/helpers.sql
-- Visitors are 1 to 900, those with a cart 1 to 300, and buyers 251 to 350, over three days.
CREATE TABLE daily AS
SELECT id % 3 AS day, step, hll_minhash_add_agg(id) AS users
FROM (VALUES ('visit', 1, 900), ('cart', 1, 300), ('buy', 251, 350), ('Help', 1, 7)) AS steps (step, low, high),
     generate_series(low, high) AS id
GROUP BY 1, 2;
INSERT INTO daily VALUES (0, NULL, pg_temp.ids(1, 5)), (0, 'no sketch', NULL), (1, 'visit', NULL);
CREATE FUNCTION pg_temp.shown(sets hll_minhash_sets) RETURNS text LANGUAGE sql AS
  $$ SELECT ARRAY(SELECT label || '=' || (#s) FROM unnest(sets.labels, sets.sketches) AS u (label, s))::text $$;

SELECT step, label, estimate
FROM (SELECT (hll_minhash_sets_agg(step, users, '{visit, cart, buy}')).* FROM daily) AS sets,
     hll_minhash_funnel(labels, sketches);
SELECT pg_temp.shown(hll_minhash_sets_agg(step, users)) AS in_byte_order,
       pg_temp.shown(hll_minhash_sets_agg(step, users, '{{cart, none}, {"no sketch", buy}}')) AS wanted,
       pg_temp.shown(hll_minhash_sets_agg(step, users, '{}')) AS none_wanted,
       pg_temp.shown(hll_minhash_sets_agg(step, users, '{buy}') FILTER (WHERE users IS NULL)) AS only_nulls,
       hll_minhash_sets_agg(step, users, '{buy}') FILTER (WHERE false) AS no_rows
FROM daily;
SELECT day, pg_temp.shown(hll_minhash_sets_agg(step, users, '{cart}')) AS rolled_up
FROM daily GROUP BY ROLLUP (day) ORDER BY day;
SELECT DISTINCT day, pg_temp.shown(hll_minhash_sets_agg(step, users, '{cart}') OVER (ORDER BY day)) AS so_far,
       pg_temp.shown(hll_minhash_sets_agg(step, users, '{cart}') OVER (ORDER BY day RANGE 1 PRECEDING)) AS two_days
FROM daily ORDER BY day;

-- Labels of every length, one of them compressed, with sketches of every form.
CREATE TABLE mixed (shard integer, label text, s hll_minhash) PARTITION BY LIST (shard);
CREATE TABLE mixed_0 PARTITION OF mixed FOR VALUES IN (0);
CREATE TABLE mixed_1 PARTITION OF mixed FOR VALUES IN (1);
CREATE TABLE mixed_empty PARTITION OF mixed DEFAULT;
INSERT INTO mixed
SELECT n % 2, label, s FROM generate_series(1, 6) AS n,
     LATERAL (VALUES ('', pg_temp.ids(100 * n, 100 * n + 150)),
                     ('größer', pg_temp.ids(2000 * n, 2000 * n + 1500 * n)),
                     (repeat('long', 5000), pg_temp.ids(900 * n, 900 * n + 2000, 8 + n % 3, 64)),
                     ('derived', pg_temp.ids(1, 900 * n, 10, 256) - pg_temp.ids(1, 50 * n, 10, 256))) AS v (label, s);
ANALYZE mixed;
SET client_min_messages = warning;
CREATE TABLE expected AS
SELECT array_agg(label ORDER BY label COLLATE "C") AS labels, array_agg(s ORDER BY label COLLATE "C") AS sketches
FROM (SELECT label, hll_minhash_union_agg(s) AS s FROM mixed GROUP BY label) AS unions;
ANALYZE expected;
CREATE VIEW gathered AS
SELECT (hll_minhash_sets_agg(label, s)).*, (hll_minhash_sets_agg(label, s, '{größer, ""}')).sketches AS two FROM mixed;
CREATE VIEW agreeing AS
SELECT count(*) AS right_rows FROM gathered NATURAL JOIN expected WHERE two = ARRAY[sketches[3], sketches[1]];
TABLE agreeing;

SET enable_partitionwise_aggregate = on;
SET cpu_operator_cost = 0;
SET cpu_tuple_cost = 1;
SELECT pg_temp.plan_has('TABLE agreeing', 'Partial Aggregate') AS partitionwise, * FROM agreeing;
SELECT pg_temp.error_of('SELECT hll_minhash_sets_agg(label, s, ARRAY[shard::text]) FROM mixed');
RESET client_min_messages;
-- A size that was lowered within one part is still reported.
INSERT INTO mixed VALUES (0, 'shrunk', pg_temp.ids(1, 3, 8, 64)), (0, 'shrunk', pg_temp.ids(1, 9000));
\set VERBOSITY terse
SELECT (hll_minhash_sets_agg(label, s, '{shrunk}')).labels FROM mixed;
DELETE FROM mixed WHERE label = 'shrunk';
RESET ALL;

SET client_min_messages = warning;
SET cpu_operator_cost = 0;
SET cpu_tuple_cost = 1;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 1;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SELECT pg_temp.plan_has('TABLE agreeing', 'Partial Aggregate') AS parallel;
TABLE agreeing;
RESET ALL;

-- Groups spill to disk, so the server sees their memory.
CREATE TABLE singles AS SELECT n, hll_minhash_add(NULL, n) AS s FROM generate_series(0, 10000) AS n;
SET work_mem = '64kB';
SET enable_sort = off;
CREATE VIEW groups AS
SELECT n % 1000 AS g, hll_minhash_sets_agg((n / 1000 % 2)::text, s) AS sets FROM singles WHERE n < 10000 GROUP BY 1;
SELECT pg_temp.plan_has('TABLE groups', 'Disk Usage: [1-9]') AS spilled, count(*) AS right_rows FROM groups
WHERE (sets).sketches[2] = hll_minhash_from_array(ARRAY[g + 1000, g + 3000, g + 5000, g + 7000, g + 9000]);
RESET ALL;

-- The most labels. Those that are not wanted do not count.
SELECT cardinality((hll_minhash_sets_agg(n::text, s) FILTER (WHERE n > 0)).labels) AS labels,
       pg_temp.shown(hll_minhash_sets_agg(n::text, s, '{7}')) AS one
FROM singles;
SELECT pg_temp.error_of(format('SELECT hll_minhash_sets_agg(n::text, s%s) FROM singles', wanted))
FROM unnest(ARRAY['', ', ARRAY(SELECT n::text FROM singles)', ', NULL', $$, '{a, NULL}'$$, $$, '{a, b, a}'$$,
                  ', ARRAY[(n / 100)::text]']) AS wanted;
SELECT pg_temp.error_of($$SELECT hll_minhash_sets_step(NULL, 'a', hll_minhash_empty())$$);

-- With no rows the wanted labels are never seen. One row of NULLs brings them, and a funnel of zeros.
SELECT pg_temp.shown(hll_minhash_sets_agg(n::text, s, '{seen, bought}')) FROM singles WHERE n < 0;
SELECT step, label, estimate, conversion
FROM (SELECT (hll_minhash_sets_agg(label, s, '{seen, bought}')).*
      FROM (SELECT n::text, s FROM singles WHERE n < 0 UNION ALL SELECT NULL, NULL) AS rows (label, s)) AS sets,
     hll_minhash_funnel(labels, sketches);

-- The result is the row that the server would make.
SELECT count(*) FILTER (WHERE sets *= made AND sets::text = made::text) AS of_4
FROM unnest('{0, 1, 3, 300}'::integer[]) AS count, LATERAL (
  SELECT hll_minhash_sets_agg(label, s) AS sets,
         (coalesce(array_agg(label ORDER BY label), '{}'), coalesce(array_agg(s ORDER BY label), '{}'))::hll_minhash_sets AS made
  FROM (SELECT repeat('x', n) AS label, pg_temp.ids(1, n * n % 997, 8, 64) AS s FROM singles WHERE n < count) AS rows) AS both_ways;

-- Anyone can give a state as bytes. This one holds the label "a", with the numbers 1 and 2.
CREATE AGGREGATE pg_temp.state_of(text, hll_minhash) (SFUNC = hll_minhash_sets_step, STYPE = bytea);
CREATE AGGREGATE pg_temp.combined(bytea) (
  SFUNC = hll_minhash_sets_combine, STYPE = bytea, FINALFUNC = hll_minhash_sets_final);
CREATE TABLE sent AS SELECT pg_temp.state_of('a', pg_temp.ids(1, 2)) AS state;
SELECT pg_temp.shown(hll_minhash_sets_final(state)) AS read,
       (SELECT pg_temp.shown(pg_temp.combined(x)) FROM unnest(ARRAY[NULL, state, state, NULL]) AS x) AS combined
FROM sent;
SELECT fault, pg_temp.error_of(format('SELECT hll_minhash_sets_final(%L)', bytes)) AS error
FROM sent, LATERAL (VALUES
  ('empty', ''), ('magic', set_byte(state, 0, 83)), ('version', set_byte(state, 1, 2)), ('flag', set_byte(state, 2, 2)),
  ('count', set_byte(state, 3, 2)), ('huge count', set_byte(state, 6, 255)), ('label length', set_byte(state, 10, 255)),
  ('label of 0', set_byte(state, 11, 0)), ('label of 255', set_byte(state, 11, 255)), ('kind', set_byte(state, 12, 3)),
  ('p', set_byte(state, 13, 99)), ('sketch', set_byte(state, 29, 0)), ('padded', state || '\x00'),
  ('repeated', set_byte(state, 3, 2) || substr(state, 8))) AS v (fault, bytes);
SELECT count(*) = max(length(state)) AS every_cut_is_refused FROM sent, generate_series(0, length(state) - 1) AS n
WHERE pg_temp.error_of(format('SELECT pg_temp.combined(x) FROM unnest(%L::bytea[]) AS x',
                              ARRAY[state, substr(state, 1, n)])) LIKE '22P03%';
DROP VIEW gathered, agreeing, groups;
DROP TABLE daily, mixed, expected, singles, sent;
