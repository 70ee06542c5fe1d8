-- Arguments of each type that the extension takes, as SQL. The first of a type is the ordinary one.
-- Needs specimens.sql.

SELECT 'CREATE EXTENSION hll' FROM pg_available_extensions WHERE name = 'hll' \gexec

INSERT INTO specimens VALUES
  ('largest', sketch_of(1, 1100000, 20, 1048576)),
  ('smallest exact', sketch_of(1, 2, 4, 0)),
  ('lowest and highest hashes', (
    SELECT hll_minhash_add_agg((base + i)::hll_minhash_hashval, 4, 16)
    FROM unnest('{-9223372036854775808, 9223372036854775790}'::bigint[]) base,
         generate_series(0, 17) i)),
  ('full registers', (
    SELECT hll_minhash_add_agg(i::bigint::hll_minhash_hashval, 4, 16)
    FROM generate_series(0, 16) i));

CREATE FUNCTION specimen(wanted text) RETURNS hll_minhash LANGUAGE plpgsql STABLE AS
  $$ BEGIN RETURN (SELECT sketch FROM specimens WHERE name = wanted); END $$;

CREATE AGGREGATE state_of(hll_minhash) (SFUNC = hll_minhash_union_step, STYPE = hll_minhash_state);

CREATE TABLE arguments (rank serial, type regtype, sql text);

CREATE PROCEDURE literals(type regtype, VARIADIC texts text[]) LANGUAGE sql AS $$
  INSERT INTO arguments (type, sql)
  SELECT type, format('%L::%s', literal, type) FROM unnest(texts || NULL::text) literal $$;

CREATE PROCEDURE expressions(type regtype, VARIADIC texts text[]) LANGUAGE sql AS $$
  INSERT INTO arguments (type, sql) SELECT type, unnest(texts) $$;

CALL literals('boolean', 'true', 'false');
CALL literals('smallint', '7', '-32768', '32767');
CALL literals('integer', '16', '0', '-1', '3', '4', '20', '21', '1048576', '1048577', '-2147483648',
              '2147483647');
CALL literals('bigint', '-1', '0', '-9223372036854775808', '9223372036854775807');
CALL literals('hll_minhash_hashval', '7', '0', '-9223372036854775808', '9223372036854775807');
CALL literals('oid', '0', '4294967295');
CALL literals('float8', '0.5', '0', '1', '-0.5', '5e-324', '1e-9', '0.9999999999999999', '1e308',
              'NaN', 'Infinity', '-Infinity');
CALL literals('uuid', '00000000-0000-0000-0000-000000000000',
  'ffffffff-ffff-ffff-ffff-ffffffffffff');
CALL literals('"char"', 'a', '');
CALL literals('text', '\x118b7f', '', '\x', U&'\+10FFFF');
CALL expressions('text', $$repeat('long', 100000)$$);
CALL literals('bytea', '\x118b7f', '', '\x48', '\x14ff7f', '\x4801000e0020000000000000',
              '\x03010300001a00000100000000000000000000000000004015f97dcbbd86a105',
              '\x5401000c000000004801000e0020000000000000');
CALL literals('cstring', '\x4801000e0020000000000000', '', '\x', '\x4', '7',
              '\x5301010c0000004801000e0020000000000000',
              '\x5401000c000000004801000e0020000000000000',
              '\x740100005401000c000000004801000e0020000000000000');
CALL literals('cstring[]', '{14, 8192}', '{}', '{NULL}', '{{4}, {16}}', '{4, 16, 1}', '{x}',
  '{-1}');
CALL literals('text[]', '{a, b}', '{}', '{a}', '{a, NULL}', '{{a, b}, {c, d}}', '[-9:-8]={a, a}');
CALL literals('float8[]', '{0.25, 0.5}', '{}', '{0, 1}', '{0.5, NULL}', '{1, 0}', '{NaN}',
  '{-Infinity, Infinity}', '{-1e308, 1e308}', '{{0, 0.1}, {0.2, 0.3}}', '[-9:-8]={0.5, 0.5}');
CALL literals('numeric', '1.5', '0', '-1', '1e-20', '1e18', '1e100000', 'NaN');
CALL literals('tsquery', 'a & !b', 'a', 'a | b', '!a', '!!a', '', 'a <-> b', 'a:*', 'a:A', 'c');

-- No literal has these types.
CALL expressions('internal', 'NULL');
CALL expressions('unknown', $$'a'$$, 'NULL');
INSERT INTO arguments (type, sql)
  SELECT type, format('NULL::%s', type)
  FROM unnest('{pg_node_tree, pg_ndistinct, pg_dependencies, pg_mcv_list}'::regtype[]) type;
CALL expressions('pg_node_tree', '(SELECT ev_action FROM pg_rewrite LIMIT 1)');

INSERT INTO arguments (type, sql)
  SELECT 'hll_minhash', format('specimen(%L)', name) FROM specimens ORDER BY name <> 'estimated';

INSERT INTO arguments (type, sql)
  SELECT 'hll_minhash_state', format('(SELECT state_of(specimen(%L)))', name)
  FROM unnest('{small estimated, empty, one value, small derived}'::text[]) name;
CALL expressions('hll_minhash_state', 'NULL::hll_minhash_state');

-- Estimated, exact with refunds, empty, without a sample, of huge minima, and NULL.
INSERT INTO arguments (type, sql)
  SELECT 'hll_minhash_tally', format('%L::hll_minhash_tally', unnest(ARRAY[
           hll_minhash_tally_agg(id, id % 7, 6, 32),
           hll_minhash_tally_agg(id, id - 5.5) FILTER (WHERE id <= 20),
           hll_minhash_tally_agg(id) FILTER (WHERE false), hll_minhash_tally_agg(id, id, 4, 0),
           hll_minhash_tally_min_agg(id, (id % 3 - 1) * 9e29, 4, 16), NULL]))
  FROM generate_series(1, 2000) id;

CREATE AGGREGATE state_of(hll_minhash_tally) (
  SFUNC = hll_minhash_tally_precise_union_step, STYPE = hll_minhash_tally_state
);
INSERT INTO arguments (type, sql)
  SELECT 'hll_minhash_tally_state', format('(SELECT state_of(%s))', sql)
  FROM arguments WHERE type = 'hll_minhash_tally'::regtype ORDER BY rank LIMIT 2;
CALL expressions('hll_minhash_tally_state', 'NULL::hll_minhash_tally_state');

INSERT INTO arguments (type, sql)
  SELECT 'hll_minhash[]', format(shape, a.sql, $$specimen('small estimated')$$)
  FROM arguments a, unnest(ARRAY['ARRAY[%s, %s]', 'ARRAY[%s]']) WITH ORDINALITY s(shape, place)
  WHERE type = 'hll_minhash'::regtype ORDER BY rank, place;
CALL expressions('hll_minhash[]', 'NULL::hll_minhash[]', $$'{}'::hll_minhash[]$$,
  $$ARRAY[[specimen('exact'), specimen('derived')], [specimen('estimated'), specimen('exact')]]$$,
  $$array_fill(specimen('small derived'), '{2}', '{2147483645}')$$,
  $$array_fill(specimen('small derived'), '{10001}')$$,
  $$ARRAY(SELECT sketch FROM specimens WHERE name NOT IN ('null', 'no sample', 'empty'))$$);

INSERT INTO arguments (type, sql)
  SELECT type, sql
  FROM unnest('{anyelement, anycompatible}'::regtype[]) type, unnest(ARRAY[
    '1.5', 'NULL::numeric', $$'NaN'::numeric$$, '1e100000', $$'-Infinity'::float8$$,
    $$'NaN'::real$$, $$'infinity'::timestamptz$$, $$'178000000 years'::interval$$,
    $$'\x'::bytea$$, $$'{}'::integer[]$$, $$'{{1, NULL}, {2, 3}}'::integer[]$$, $$'empty'::int4range$$,
    $$ROW(NULL::text, ROW())$$, $$'{"a": [[], null]}'::jsonb$$, $$point(0, 0)$$, $$NULL::json$$,
    'hll_empty()', $$specimen('exact')$$, $$(SELECT state_of(specimen('exact')))$$]) sql
  WHERE sql <> 'hll_empty()' OR to_regtype('hll') IS NOT NULL;

CALL expressions('anyarray', 'ARRAY[1, 2]', 'NULL::integer[]', $$'{}'::text[]$$,
  $$'{{a, NULL}, {"", b}}'::text[]$$, $$array_fill(1.5, '{2}', '{2147483645}')$$,
  $$'1 2'::int2vector$$, 'ARRAY[ROW(1, NULL::json)]', 'ARRAY[point(0, 0)]',
  $$ARRAY[specimen('exact')]$$);

-- Where the ordinary value of its type would be refused.
CREATE TABLE ordinary_by_name (name text, sql text);
INSERT INTO ordinary_by_name VALUES
  ('p', '10'), ('times', '2'), ('log2m', '10'), ('regwidth', '5'), ('sparseon', '1'), ('typmod', '-1');
