-- Text that spells a number, a uuid, a date or a timestamp gets a notice, however it goes in.
\i sql/include/helpers.sql
CREATE TABLE visits AS SELECT id::bigint AS user_id FROM generate_series(1, 3000) AS id;
CREATE TABLE crm AS SELECT id::text AS user_id FROM generate_series(1, 146) AS id;

-- The overlap reads 0. The hint's cast gives all 146, and its other cure the same sketch in silence.
SELECT #((SELECT hll_minhash_add_agg(user_id) FROM visits) & (SELECT hll_minhash_add_agg(user_id) FROM crm)) AS as_text;
SELECT #((SELECT hll_minhash_add_agg(user_id) FROM visits) & hll_minhash_add_agg(user_id::bigint)) AS as_bigint,
       hll_minhash_add_agg(hll_minhash_hash(user_id)) = hll_minhash_from_array(hll_minhash_hash_array(array_agg(user_id))) AS meant
FROM crm;

-- What drivers send untyped. Each counts one member twice.
SELECT #hll_minhash_add(hll_minhash_from_array(ARRAY[42]), '42') AS number;
SELECT #hll_minhash_add(hll_minhash_from_array(ARRAY[date '2025-01-02']), '2025-01-02 +00') AS date;
SELECT #hll_minhash_add_array(hll_minhash_from_array(ARRAY[42]), ARRAY['42']) AS elements;

-- The type that the hint names can take every one of the values.
SELECT #hll_minhash_from_array(ARRAY['-9223372036854775807', ' 007 ']) AS bigint;
SELECT #hll_minhash_from_array(ARRAY['1', '9223372036854775808']) AS numeric;
SELECT #hll_minhash_from_array(ARRAY['-0.5', '2']) AS numeric;
SELECT #hll_minhash_from_array(ARRAY['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A12}']) AS uuid;
SELECT #hll_minhash_from_array(ARRAY['2025-01-02', '2025-01-02 03:04', '2025-12-31T03:04:05.678']) AS timestamp;
SELECT #hll_minhash_from_array(ARRAY['2025-01-02T03:04:05.000Z', '2025-01-02 03:04:05-03:30', '2025-01-02 03:04+0100']) AS timestamptz;

-- One notice for each of these, from many rows or few.
\set VERBOSITY terse
CREATE DOMAIN code AS varchar(10);
SELECT #hll_minhash_add_agg(user_id::varchar, 10, 256) AS varchar FROM crm;
SELECT #hll_minhash_add_agg(user_id::char(8)) AS char FROM crm;
SELECT #hll_minhash_add_agg(user_id::name) AS name FROM crm;
SELECT #hll_minhash_add_agg(user_id::code) AS domain FROM crm;
SELECT #hll_minhash_add_agg(user_id) AS one_row FROM crm WHERE user_id = '7';
SELECT sum(#s) AS groups_of_one FROM (SELECT hll_minhash_add_agg(user_id) AS s FROM crm GROUP BY user_id) AS groups;
SELECT max(#s) AS growing_frame FROM (SELECT hll_minhash_add_agg(user_id) OVER (ORDER BY user_id) AS s FROM crm) AS frames;
SELECT max(#s) AS sliding_frame FROM (SELECT hll_minhash_add_agg(user_id::varchar) OVER (ROWS 2 PRECEDING) AS s FROM crm) AS frames;
SELECT sum(#hll_minhash_add(NULL, user_id)) AS column_by_add FROM crm;
SELECT sum(#hll_minhash_from_array(ARRAY[NULL, user_id]::code[])) AS column_of_arrays FROM crm;
SELECT #hll_minhash_from_array(array_agg(user_id::char(8))) AS char_array FROM crm;
SELECT #hll_minhash_add_array(NULL, array_agg(user_id::name)) AS name_array FROM crm;
SELECT #hll_minhash_add_agg(id) AS with_header FROM (SELECT 'user_id' UNION ALL TABLE crm) AS csv (id);
SET plan_cache_mode = force_generic_plan;
PREPARE untyped AS SELECT #hll_minhash_add(NULL, $1) AS parameter;
EXECUTE untyped('42');
PREPARE as_varchar(varchar) AS SELECT #hll_minhash_add(NULL, $1) AS parameter;
EXECUTE as_varchar('42');

-- None for words, addresses and digests, for near misses, or for an odd value among words.
EXECUTE untyped('ann');
SELECT #hll_minhash_add_agg('user' || user_id) AS words, #hll_minhash_add_agg(user_id || '@example.com') AS addresses,
       #hll_minhash_add_agg(md5(user_id)) AS digests, #hll_minhash_add_agg(NULL::text) AS nulls
FROM crm;
DO $$
DECLARE
  miss text;
BEGIN
  FOREACH miss IN ARRAY ARRAY['', ' ', '-', '1.', '1.2.3', '12e4', '+15551234', '4 2', repeat('1', 32), '1234-13-01',
    '1234-01-00', '2025-01-02x', '2025-01-02 03', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a1', '{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
    'g0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '٤٢'] LOOP
    EXECUTE 'SELECT hll_minhash_add(NULL, $1)' USING miss;
  END LOOP;
END $$;
CREATE TABLE words AS SELECT unnest(array_fill(text '42', '{20}') || '{apple, 7, pear, plum}') AS word;
SELECT #hll_minhash_add_agg(word) AS by_aggregate, sum(#hll_minhash_add(NULL, word)) AS by_add,
       #hll_minhash_from_array(array_agg(word)) AS by_array, sum(#hll_minhash_from_array(ARRAY[word])) AS by_arrays
FROM words;
SELECT count(s) AS groups FROM (SELECT hll_minhash_add_agg(word) AS s FROM words GROUP BY word) AS groups;
SELECT count(s) AS frames FROM (SELECT hll_minhash_add_agg(word) OVER (ROWS 1 PRECEDING) AS s FROM words) AS frames;
-- Nor from a query that fails before it can tell.
SELECT (#hll_minhash_add_agg(word)) / 0 FROM words WHERE word = '7';
DROP TABLE visits, crm, words;
DROP DOMAIN code;
