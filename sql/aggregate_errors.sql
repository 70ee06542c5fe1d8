-- What the aggregates and their state refuse.
\i sql/include/helpers.sql
SELECT pg_temp.error_of(format('SELECT hll_minhash_add_agg(%s) FROM generate_series(1, 3) id', arguments))
FROM unnest(ARRAY['id, 3, 16', 'id, 14, 15', 'id, NULL, 16', 'id, 14, nullif(16, 14 + id)',
                  'id, 10 + id, 16', 'id, 14, 16 * id', 'NULL::integer, 10 + id, 16']) AS arguments;

SELECT pg_temp.error_of(format('SELECT hll_minhash_%s', call)) FROM unnest(ARRAY[
  'add_step(NULL, 1)', $$add_step('\x5301010c0000004801000e0020000000000000', 'a'::text, 14, 8192)$$,
  'add_combine(NULL, NULL)', 'union_step(NULL, hll_minhash_empty())', 'union_combine(NULL, NULL)',
  $$intersection_step('{}', hll_minhash_empty())$$, $$jaccard_combine('{}', '{}')$$]) AS call;

-- A state travels as sketches, and passes the same validator.
CREATE AGGREGATE partial(integer) (SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state);
SELECT hll_minhash_state_final(partial(id)::text::hll_minhash_state) = pg_temp.ids(1, 20000) AS travelled
FROM generate_series(1, 20000) id;
SELECT hll_minhash_state_final((ARRAY[partial(id)]::text::hll_minhash_state[])[1]) = pg_temp.ids(1, 20000) AS in_an_array
FROM generate_series(1, 20000) id;
DROP AGGREGATE partial(integer);

SELECT pg_temp.error_of(format('SELECT %L::hll_minhash_state', input)) FROM unnest(ARRAY[
  '', '\x', '\x4801000e0020000000000000', '\x530200', '\x530100', '\x530101ffffffff',
  '\x5301010c0000004801001e0020000000000000', '\x5301010c0000004801000e002000000000000000']) AS input;
