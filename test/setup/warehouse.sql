-- Objects that depend on the extension in every way. It then moves to a schema of its own.
-- Needs specimens.sql.

CREATE TABLE rollups (
  name text PRIMARY KEY,
  sketch hll_minhash DEFAULT hll_minhash_empty(10, 64) CHECK (#sketch >= 0),
  folded hll_minhash(4, 0),
  history hll_minhash[],
  size double precision GENERATED ALWAYS AS (#sketch) STORED,
  grown hll_minhash GENERATED ALWAYS AS (hll_minhash_add(sketch, name)) STORED
);
INSERT INTO rollups (name, sketch, folded, history)
  SELECT name, sketch, sketch_of(1, 20 * length(name)), ARRAY[sketch, NULL] FROM specimens;
CREATE INDEX by_size ON rollups (hll_minhash_cardinality(sketch))
  WHERE sketch <> hll_minhash_empty();
CREATE INDEX by_folded ON rollups (folded);
CREATE INDEX by_sketch ON rollups USING hash (sketch);

CREATE TABLE visits (id numeric, hash hll_minhash_hashval) PARTITION BY HASH (hash);
CREATE TABLE visits_0 PARTITION OF visits FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE visits_1 PARTITION OF visits FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO visits SELECT i / 4.0, hll_minhash_hash(i / 4.0) FROM generate_series(1, 2000) i;
CREATE UNIQUE INDEX by_hash ON visits_0 (hll_minhash_hash(id));

CREATE MATERIALIZED VIEW totals AS
  SELECT hll_minhash_add_agg(id, 8, 64) AS of_ids, hll_minhash_add_agg(hash) AS of_hashes,
         hll_minhash_add_agg(id::text) AS of_text
  FROM visits;

CREATE VIEW comparisons AS
  SELECT name, #((a || b) - (a & b)) AS in_one, a % b AS similarity, a <%> b AS distance,
         overlap.*, hll_minhash_intersection(a, b, a) AS common,
         hll_minhash_union_agg(a) OVER (ORDER BY name ROWS 1 PRECEDING) AS recent
  FROM (SELECT name, sketch AS a, of_ids AS b FROM rollups, totals WHERE name <> 'no sample') s
    LEFT JOIN hll_minhash_overlap(a, b) overlap ON true;

DROP FUNCTION sketch_of;
CREATE SCHEMA sketches;
ALTER EXTENSION hll_minhash SET SCHEMA sketches;
CREATE EXTENSION amcheck;
