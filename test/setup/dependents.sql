-- Every kind of object that can depend on the extension, in both spellings. It runs under any
-- release. Each test/fixtures/release-*/dump.sql was written by that release's own library:
--
--   scripts/with-server sh -c 'psql -qf test/setup/dependents.sql && pg_dump --no-owner' |
--     grep -Ev '^(--|\\(un)?restrict |$)'

\set ON_ERROR_STOP on
CREATE EXTENSION hll_minhash;

-- Only some releases take the other spelling in a child's index or in ON CONFLICT.
SELECT extversion <> '1.0.0' AS has_search,
       extversion NOT IN ('1.0.0', '1.2.0') AS mixes_spellings
FROM pg_extension WHERE extname = 'hll_minhash' \gset

-- Row n has the values 1 to 2n in a, and n + 1 to 4n in b. So n are in both, and 4n in either.
CREATE TABLE pairs (id integer PRIMARY KEY, a hll_minhash(10, 64), b hll_minhash);
INSERT INTO pairs
SELECT n, hll_minhash_add_agg(i) FILTER (WHERE i <= 2 * n), hll_minhash_add_agg(i) FILTER (WHERE i > n)
FROM generate_series(1, 4) AS n, generate_series(1, 4 * n) AS i GROUP BY n ORDER BY n;

CREATE FOREIGN DATA WRAPPER nothing;
CREATE SERVER nowhere FOREIGN DATA WRAPPER nothing;
CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''refused''; END';

-- Each spelling has a schema. In it, 2 counts a, and 3 to 5 count the intersection, the union and
-- the difference. 6 is the intersection itself, and 7 its count as another object spells it.
SELECT format($objects$
  CREATE SCHEMA %1$s;
  SET search_path = %1$s, public;

  CREATE DOMAIN small AS hll_minhash(10, 64) DEFAULT hll_minhash_empty(10, 64) CHECK (%8$s < 100);
  CREATE TYPE pair AS (a small, history hll_minhash[], hash hll_minhash_hashval);
  CREATE TABLE counted (
    id integer, a small, b hll_minhash DEFAULT hll_minhash_empty(),
    size float8 GENERATED ALWAYS AS (%2$s) STORED,
    common hll_minhash GENERATED ALWAYS AS (%6$s) STORED,
    CONSTRAINT overlap CHECK (%3$s > 0),
    CONSTRAINT one_of_a_size EXCLUDE USING hash ((%4$s) WITH =) WHERE (%5$s > 0)
  );
  INSERT INTO counted TABLE pairs;
  CREATE UNIQUE INDEX by_overlap ON counted ((%3$s));
  CREATE INDEX by_common ON counted ((%6$s));
  CREATE INDEX of_large ON counted (id) WHERE %4$s > 8;
  CREATE INDEX by_range ON counted USING brin ((%2$s));
  CREATE STATISTICS sizes ON (%3$s), (%5$s) FROM counted;
  CREATE TRIGGER refuse_large BEFORE INSERT ON counted
    FOR EACH ROW WHEN (%9$s > 50) EXECUTE FUNCTION refuse();
  CREATE POLICY hide_small ON counted USING (%3$s > 1) WITH CHECK (%5$s > 0);
  ALTER TABLE counted ENABLE ROW LEVEL SECURITY;

  CREATE TABLE parent (LIKE pairs) PARTITION BY RANGE ((%4$s));
  CREATE TABLE low PARTITION OF parent FOR VALUES FROM (0) TO (10);
  CREATE TABLE high PARTITION OF parent FOR VALUES FROM (10) TO (MAXVALUE);
  INSERT INTO parent TABLE pairs;
  CREATE INDEX of_low ON low ((%7$s)) WHERE %7$s > 0;
  CREATE INDEX of_parent ON parent ((%3$s)) WHERE %3$s > 0;
  CREATE FOREIGN TABLE far (a hll_minhash, b hll_minhash, CHECK (%3$s > 0)) SERVER nowhere;

  CREATE VIEW counts AS SELECT id, %2$s AS size, %3$s AS in_both, %4$s AS either, %5$s AS rest
    FROM counted WHERE %3$s > 0 WITH CHECK OPTION;
  CREATE VIEW subtotals AS SELECT %3$s AS in_both, count(*) FROM pairs GROUP BY ROLLUP (%6$s);
  CREATE MATERIALIZED VIEW total AS SELECT %2$s AS size, %4$s AS either
    FROM (SELECT hll_minhash_union_agg(a) AS a, hll_minhash_union_agg(b) AS b FROM pairs) AS united;
  CREATE VIEW inbox AS TABLE pairs;
  CREATE RULE keep_new AS ON INSERT TO inbox DO INSTEAD
    INSERT INTO counted VALUES (NEW.id, NEW.a, NEW.b) ON CONFLICT ((%7$s)) DO NOTHING;

  CREATE FUNCTION in_both(a hll_minhash, b hll_minhash = hll_minhash_empty()) RETURNS float8
    IMMUTABLE RETURN %3$s;
  CREATE INDEX by_own_function ON counted (in_both(a, b));
  CREATE OPERATOR + (LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_union);
  CREATE AGGREGATE unite(hll_minhash)
    (SFUNC = hll_minhash_union, STYPE = hll_minhash, FINALFUNC = hll_minhash_cardinality);
  RESET search_path;
$objects$,
  name, format(count, 'a'), format(count, common), format(count, either), format(count, rest), common,
  CASE WHEN :'mixes_spellings' THEN other ELSE format(count, common) END,
  format(count, 'VALUE'), format(count, 'NEW.a'))
FROM (VALUES
  ('operators', '#(%s)', 'a & b', 'a || b', 'a - b', 'hll_minhash_cardinality(a & b)'),
  ('functions', 'hll_minhash_cardinality(%s)', 'hll_minhash_intersection(a, b)',
   'hll_minhash_union(a, b)', 'hll_minhash_difference(a, b)', '#(a & b)')
) AS spellings (name, count, common, either, rest, other) \gexec

\if :has_search
CREATE INDEX search ON operators.counted USING hll_minhash (a) WITH (optimism = 3) WHERE #a > 2;
CREATE INDEX search ON functions.counted USING hll_minhash (hll_minhash_union(a, b))
  WHERE hll_minhash_cardinality(a) > 2;
\endif
