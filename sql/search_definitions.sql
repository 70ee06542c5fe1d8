\i sql/include/helpers.sql

CREATE TABLE sets (id integer, users hll_minhash, others hll_minhash);
CREATE INDEX sets_search ON sets USING hll_minhash (users) WITH (optimism = 2.5);
SELECT pg_get_indexdef('sets_search'::regclass);
SELECT property, pg_index_column_has_property('sets_search', 1, property)
FROM unnest('{distance_orderable,orderable,returnable}'::text[]) property;

SELECT pg_temp.error_of(statement) FROM (VALUES
  ('ALTER INDEX sets_search SET (optimism = -1)'),
  ('ALTER INDEX sets_search SET (optimism = 101)'),
  ('ALTER INDEX sets_search SET (optimism = ''NaN'')'),
  ('ALTER INDEX sets_search SET (fillfactor = 50)'),
  ('ALTER INDEX sets_search RESET (optimism)'),
  ('CREATE UNIQUE INDEX ON sets USING hll_minhash (users)'),
  ('CREATE INDEX ON sets USING hll_minhash (users, others)'),
  ('CREATE INDEX ON sets USING hll_minhash (users) INCLUDE (id)'),
  ('CLUSTER sets USING sets_search')
) statements (statement);

SELECT opcname, amvalidate(class.oid)
FROM pg_opclass class JOIN pg_am method ON opcmethod = method.oid WHERE amname = 'hll_minhash';

-- Classes that a superuser could define, but that the access method cannot serve.
BEGIN;
CREATE OPERATOR CLASS for_integers FOR TYPE integer USING hll_minhash AS OPERATOR 1 =;
CREATE OPERATOR CLASS by_integers FOR TYPE hll_minhash USING hll_minhash AS
  OPERATOR 1 <%> FOR ORDER BY float_ops, OPERATOR 2 <#> FOR ORDER BY integer_ops,
  OPERATOR 3 <@> FOR ORDER BY float_ops;
SELECT amvalidate(oid) FROM pg_opclass WHERE opcname = 'for_integers';
SELECT amvalidate(oid) FROM pg_opclass WHERE opcname = 'by_integers';
SELECT pg_temp.error_of('CREATE INDEX ON sets USING hll_minhash (id for_integers)');
ROLLBACK;

DROP TABLE sets;
