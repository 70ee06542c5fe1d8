-- The index's order is approximate, and nothing but the user's own ORDER BY may rely on it.
\i sql/include/helpers.sql
\i sql/include/search.sql

-- Row n shares 100 + n % 20 of its 1,000 values with the query. With no optimism, the index orders
-- them almost at random.
CREATE TABLE segments AS
SELECT id, pg_temp.ids(id * 30, id * 30 + 99 + id % 20)
           || pg_temp.ids(id * -1000, id * -1000 + 899 - id % 20) AS users
FROM generate_series(1, 200) id;
CREATE INDEX segments_search ON segments USING hll_minhash (users) WITH (optimism = 0);
CREATE FUNCTION pg_temp.wanted() RETURNS hll_minhash IMMUTABLE LANGUAGE plpgsql
  AS 'BEGIN RETURN pg_temp.ids(1, 7000); END';
CREATE TEMP VIEW distances AS SELECT id, users <#> pg_temp.wanted() AS d FROM segments;
CREATE TEMP VIEW ranked AS SELECT * FROM distances ORDER BY d;
CREATE TEMP VIEW top AS SELECT * FROM distances ORDER BY d LIMIT 200;
CREATE TABLE levels AS SELECT generate_series(-119, -100)::float8 AS d;
CREATE INDEX ON levels (d);
ANALYZE segments, levels;

-- Whether a query uses the index, and its one value.
CREATE FUNCTION pg_temp.outcome(query text, OUT by_index boolean, OUT answer text)
  LANGUAGE plpgsql AS $$
BEGIN
  by_index = pg_temp.plan_has(query, 'Order By');
  EXECUTE query INTO answer;
END $$;

-- These settings leave the planner no cheaper way than to rely on the index's order.
SET enable_seqscan = off;
SET enable_hashagg = off;
SET enable_hashjoin = off;
SET enable_nestloop = off;

-- The premise: rows do come late, with a LIMIT or without.
SELECT outcome.* FROM unnest('{top,ranked}'::text[]) search, pg_temp.outcome(format(
  'SELECT bool_or(d < previous) FROM (SELECT d, lag(d) OVER () AS previous FROM %s) s', search)) outcome;

-- At the level of the scan, a node that needs the exact order rules the index out. There are 20
-- distances from -119 to -100, each of 10 rows.
SELECT name, outcome.* FROM (VALUES
  ('min', 'SELECT min(users <#> pg_temp.wanted()) FROM segments'),
  ('distinct', 'SELECT count(*) FROM (SELECT DISTINCT d FROM distances ORDER BY d LIMIT 200) s'),
  ('group', 'SELECT min(n) FROM (SELECT count(*) AS n FROM distances GROUP BY d ORDER BY d LIMIT 200) s'),
  ('distinct aggregate', 'SELECT count(DISTINCT d) FROM distances'),
  ('window', 'SELECT max(r) FROM (SELECT dense_rank() OVER (ORDER BY d) AS r FROM distances
                                  ORDER BY d LIMIT 200) s'),
  ('inner join', 'SELECT count(*) FROM (SELECT FROM distances JOIN levels USING (d) ORDER BY d LIMIT 200) s'),
  ('outer join', 'SELECT count(found) FROM (SELECT l.d AS found FROM distances s LEFT JOIN levels l ON l.d = s.d
                                            ORDER BY s.d LIMIT 200) s'),
  ('union', 'SELECT count(*) FROM (SELECT d FROM distances UNION SELECT d FROM levels) s')
) cases (name, query), pg_temp.outcome(query) outcome;

-- A query around a search keeps the index, and sorts for itself.
SELECT name, search, outcome.* FROM (VALUES
  ('order', 'SELECT bool_or(d < previous) FROM (SELECT d, lag(d) OVER () AS previous
                                                FROM (SELECT d FROM %s ORDER BY d) sorted) s'),
  ('distinct', 'SELECT count(*) FROM (SELECT DISTINCT d FROM %s) s'),
  ('group', 'SELECT min(n) FROM (SELECT count(*) AS n FROM %s GROUP BY d) s'),
  ('window', 'SELECT max(r) FROM (SELECT dense_rank() OVER (ORDER BY d) AS r FROM %s) s'),
  ('join', 'SELECT count(*) FROM %s JOIN levels USING (d)'),
  ('cte', 'WITH found AS MATERIALIZED (TABLE %s) SELECT count(*) FROM (SELECT DISTINCT d FROM found) s'),
  ('union', 'SELECT count(*) FROM (SELECT d FROM %s UNION SELECT d FROM levels) s'),
  ('min', 'SELECT min(d) FROM %s')
) cases (name, query), unnest('{top,ranked}'::text[]) search,
  pg_temp.outcome(format(query, search)) outcome
ORDER BY name, search;

-- The same holds where several indexes are merged.
CREATE TABLE parted (LIKE segments) PARTITION BY HASH (id);
CREATE TABLE part_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE part_1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE INDEX ON parted USING hll_minhash (users) WITH (optimism = 0);
INSERT INTO parted TABLE segments;
SELECT name, outcome.* FROM (VALUES
  ('min', 'SELECT min(users <#> pg_temp.wanted()) FROM parted'),
  ('join', 'SELECT count(found) FROM (SELECT d AS found FROM parted LEFT JOIN levels ON d = users <#> pg_temp.wanted()
                                      ORDER BY users <#> pg_temp.wanted() LIMIT 200) s'),
  ('outer distinct', 'SELECT count(*) FROM (SELECT DISTINCT d FROM (
                        SELECT users <#> pg_temp.wanted() AS d FROM parted ORDER BY 1 LIMIT 200) top) s')
) cases (name, query), pg_temp.outcome(query) outcome;
RESET enable_seqscan;
RESET enable_hashagg;
RESET enable_hashjoin;
RESET enable_nestloop;

-- At the usual settings, a LATERAL search that returns its distance keeps the index. A cursor gets
-- it only with a LIMIT.
SELECT name, pg_temp.plan_has(query, 'Order By') AS by_index FROM (VALUES
  ('lateral', 'SELECT d FROM segments q, LATERAL (SELECT users <#> q.users AS d FROM segments
                                             ORDER BY 1 LIMIT 3) nearest WHERE q.id = 1 ORDER BY d'),
  ('cursor', 'DECLARE c CURSOR FOR SELECT id FROM distances ORDER BY d'),
  ('cursor with a limit', 'DECLARE c CURSOR FOR SELECT id FROM distances ORDER BY d LIMIT 3')
) cases (name, query);

DROP VIEW top, ranked, distances;
DROP TABLE segments, levels, parted;
