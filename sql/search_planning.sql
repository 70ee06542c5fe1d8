\i sql/include/helpers.sql
\i sql/include/search.sql

-- 2,000 sets of 250 to 650 among 40 communities. An entry holds only a part of each.
CREATE TABLE segments AS
SELECT id, (SELECT hll_minhash_add_agg(id % 40 * 2000 + (hashint4(id * 1000 + i) & 2047))
            FROM generate_series(1, 250 + id % 401) i) AS users
FROM generate_series(1, 2000) id;
CREATE INDEX segments_search ON segments USING hll_minhash (users);
ANALYZE segments;

SELECT name, pg_temp.plan_has(replace(query, 'DISTANCE', 'users <%> pg_temp.run(1, 900)'),
                              'segments_search') AS by_index
FROM (VALUES
  ('top ten', 'SELECT id FROM segments ORDER BY DISTANCE LIMIT 10'),
  ('top ten of half', 'SELECT id FROM segments WHERE id > 1000 ORDER BY DISTANCE LIMIT 10'),
  ('top ten of few', 'SELECT id FROM segments WHERE id < 12 ORDER BY DISTANCE LIMIT 10'),
  ('all', 'SELECT * FROM segments ORDER BY DISTANCE'),
  ('nearly all', 'SELECT * FROM segments ORDER BY DISTANCE LIMIT 1900'),
  ('farthest', 'SELECT id FROM segments ORDER BY DISTANCE DESC LIMIT 10'),
  ('exact order', 'SELECT id FROM segments ORDER BY (DISTANCE) + 0 LIMIT 10'),
  ('count', 'SELECT count(*) FROM segments')
) cases (name, query);

-- How many of the true top ten 20 searches find, and how many TOAST pages they read for it.
CREATE TEMP TABLE searches AS
SELECT query, pg_temp.rows_of(query, false) AS truth
FROM generate_series(1, 2000, 101) id, format(
  'SELECT users <%%> %L FROM segments ORDER BY 1 LIMIT 10',
  (SELECT users FROM segments s WHERE s.id = id.id)) query;
CREATE FUNCTION pg_temp.search(OUT hits bigint, OUT toast_reads bigint) LANGUAGE plpgsql AS $$
DECLARE
  toast oid = (SELECT reltoastrelid FROM pg_class WHERE relname = 'segments');
BEGIN
  toast_reads := -pg_stat_get_xact_blocks_fetched(toast);
  SELECT count(*) FILTER (WHERE distance = ANY (truth)) INTO hits
  FROM searches, unnest(pg_temp.rows_of(query, true)) distance;
  toast_reads := toast_reads + pg_stat_get_xact_blocks_fetched(toast);
END $$;
CREATE TEMP TABLE results AS SELECT 'default' AS optimism, * FROM pg_temp.search();
ALTER INDEX segments_search SET (optimism = 0);
INSERT INTO results SELECT 'none', * FROM pg_temp.search();
ALTER INDEX segments_search SET (optimism = 100);
INSERT INTO results SELECT 'most', * FROM pg_temp.search();
SELECT usual.hits >= 196 AS recall_is_98_percent, none.hits < usual.hits AS none_finds_fewer,
       most.hits AS most_finds, usual.toast_reads * 25 < most.toast_reads AS default_reads_few
FROM results usual, results none, results most
WHERE (usual.optimism, none.optimism, most.optimism) = ('default', 'none', 'most');

DROP TABLE segments;
