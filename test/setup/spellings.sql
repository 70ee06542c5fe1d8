-- Tries each kind of definition, in each spelling of a count, with a statement in each spelling.
-- pg_temp.trials then says whether the planner matched the two.

CREATE TEMPORARY TABLE spellings AS
SELECT operation.symbol AS family, format(count, operand) AS spelling
FROM (VALUES ('#', NULL), ('||', 'union'), ('&', 'intersection'), ('-', 'difference'))
       AS operation (symbol, name),
     unnest(CASE symbol WHEN '#' THEN '{a}'
            ELSE ARRAY[format('a %s b', symbol), format('hll_minhash_%s(a, b)', name)] END) AS operand,
     unnest('{#(%s), hll_minhash_cardinality(%s)}'::text[]) AS count;

-- Every count is the same in all 50 rows.
CREATE TEMPORARY TABLE pairs AS
SELECT id, hll_minhash_add(hll_minhash_add(NULL, 1), 2) AS a, hll_minhash_add(NULL, 2) AS b
FROM generate_series(1, 50) AS id;

-- The pattern is for the statement's plan. Without one, the statement has only to succeed.
CREATE TEMPORARY TABLE uses (name, definition, statement, pattern) AS VALUES
  ('expression index', 'CREATE INDEX ON pairs ((%s))',
   'SELECT FROM pairs WHERE %s = 5', 'Index Cond'),
  ('index order', 'CREATE INDEX ON pairs ((%s))',
   'SELECT DISTINCT %s FROM pairs ORDER BY 1', '^(?!.*Sort).*Index Scan'),
  ('index under a rollup', 'CREATE INDEX ON pairs ((%s))',
   'SELECT %1$s FROM pairs WHERE %1$s = 5 GROUP BY ROLLUP (%1$s) HAVING %1$s > 0', 'Index Cond'),
  ('partial index', 'CREATE INDEX ON pairs (id) WHERE %s > 3',
   'SELECT FROM pairs WHERE %s > 5', 'Index'),
  ('conflict key', 'CREATE UNIQUE INDEX ON pairs (id, (%s))',
   'INSERT INTO pairs TABLE pairs ON CONFLICT (id, (%s)) DO NOTHING', 'Arbiter'),
  ('conflict condition', 'CREATE UNIQUE INDEX ON pairs (id) WHERE %s > 0',
   'INSERT INTO pairs TABLE pairs ON CONFLICT (id) WHERE %s > 0 DO NOTHING', 'Arbiter'),
  ('constraint exclusion', 'ALTER TABLE pairs ADD CHECK (%s < 9); SET constraint_exclusion = on',
   'SELECT FROM pairs WHERE %s > 9', 'One-Time Filter: false'),
  ('statistics', 'CREATE STATISTICS pg_temp.counts ON (%s) FROM pairs; ANALYZE pairs',
   'SELECT FROM pairs WHERE %s < 9', 'rows=50 '),
  ('pruning',
   'CREATE TEMPORARY TABLE parent (LIKE pairs) PARTITION BY LIST ((%s));
    CREATE TEMPORARY TABLE wanted PARTITION OF parent FOR VALUES IN (5);
    CREATE TEMPORARY TABLE other PARTITION OF parent DEFAULT',
   'SELECT FROM parent WHERE %s = 5', '^(?!.*other).*wanted'),
  ('attaching an index',
   'CREATE TEMPORARY TABLE parent (LIKE pairs) PARTITION BY LIST (id);
    ALTER TABLE parent ATTACH PARTITION pairs DEFAULT;
    CREATE INDEX of_parent ON ONLY parent ((%1$s)) WHERE %1$s > 0',
   'CREATE INDEX of_child ON pairs ((%1$s)) WHERE %1$s > 0;
    ALTER INDEX of_parent ATTACH PARTITION of_child; DROP INDEX of_parent;
    CREATE INDEX of_parent ON ONLY parent ((%2$s)) WHERE %2$s > 0', NULL);
DELETE FROM uses WHERE name = 'statistics' AND current_setting('server_version_num')::integer < 140000;

CREATE FUNCTION pg_temp.matches(statement text, pattern text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  line text;
  plan text = '';
BEGIN
  IF pattern IS NULL THEN
    EXECUTE statement;
    RETURN true;
  END IF;
  FOR line IN EXECUTE 'EXPLAIN ' || statement LOOP
    plan = plan || line;
  END LOOP;
  RETURN plan ~ pattern;
EXCEPTION WHEN invalid_column_reference OR invalid_object_definition THEN
  RETURN false;
END $$;

CREATE FUNCTION pg_temp.try(use uses, defined spellings) RETURNS TABLE (asked text, matches boolean)
  LANGUAGE plpgsql SET enable_seqscan = off SET enable_sort = off SET jit = off AS $$
BEGIN
  EXECUTE format(use.definition, defined.spelling);
  RETURN QUERY
    SELECT spelling, pg_temp.matches(format(use.statement, spelling, defined.spelling), use.pattern)
    FROM spellings WHERE family = defined.family;
  RAISE 'undo the definition';
EXCEPTION WHEN raise_exception THEN
END $$;

CREATE TEMPORARY TABLE trials AS
SELECT name, family, spelling AS defined, asked, matches
FROM uses, spellings, pg_temp.try(uses, spellings);
