-- Stored sketches that are added as values get a notice, however they go in. Other data gets none.
\i sql/include/helpers.sql
CREATE TABLE loaded AS SELECT hll_minhash_add_agg(i)::bytea AS users FROM generate_series(1, 30000) i GROUP BY i % 30;
SELECT #hll_minhash_add_agg(users) AS as_bytea FROM loaded;
SELECT #hll_minhash_add_agg(users::text) AS as_text FROM loaded;
SELECT #hll_minhash_from_array(array_agg(users)) AS elements FROM loaded;
SELECT abs((#hll_minhash_union_agg(users::hll_minhash)) - 30000) < 600 AS merged,
       #hll_minhash_add_agg(hll_minhash_hash(users)) AS meant
FROM loaded;

-- One notice for each of these.
\set VERBOSITY terse
CREATE DOMAIN blob AS bytea;
SELECT #hll_minhash_add_agg(users::blob, 10, 256) AS domain FROM loaded;
SELECT #hll_minhash_add_agg(users::varchar) AS varchar FROM loaded;
SELECT #hll_minhash_add_agg(ARRAY[NULL, users]) AS whole_arrays FROM loaded;
SELECT sum(#hll_minhash_add(NULL, users)) AS by_add FROM loaded;
SELECT sum(#hll_minhash_add_array(NULL, ARRAY[users::text])) AS by_add_array FROM loaded;
SELECT sum(#s) AS groups FROM (SELECT hll_minhash_add_agg(users) AS s FROM loaded GROUP BY users) AS groups;
SELECT max(#s) AS sliding_frame FROM (SELECT hll_minhash_add_agg(users) OVER (ROWS 2 PRECEDING) AS s FROM loaded) AS frames;
SELECT #hll_minhash_add_agg(line) AS with_header FROM (SELECT 'users' UNION ALL SELECT users::text FROM loaded) AS csv (line);
SELECT hll_minhash_total(hll_minhash_tally_agg(users)) AS tally FROM loaded;
SELECT #hll_minhash_add(NULL, '\x4801000e0020000000000000') AS untyped_and_empty;
SELECT #hll_minhash_add(NULL, pg_temp.ids(1, 50000)::bytea) AS estimated;
SELECT #hll_minhash_add(NULL, (pg_temp.ids(1, 50000) - pg_temp.ids(1, 20000))::bytea) AS derived;

-- Other libraries' sketches: empty, under another seed, and in each of postgresql-hll's forms.
SELECT #hll_minhash_add(NULL, bytea '\x01030300001e0000') AS empty_theta;
SELECT #hll_minhash_add(NULL, bytea '\x01030300001a972915f97dcbbd86a105') AS other_seed;
SELECT #hll_minhash_add(NULL, bytea '\x118b7f') AS empty_hll;
SELECT #hll_minhash_add(NULL, hll_minhash_to_hll(pg_temp.ids(1, 2))) AS explicit;
SELECT #hll_minhash_add(NULL, hll_minhash_to_hll(pg_temp.ids(1, 300))) AS sparse;
SELECT #hll_minhash_add(NULL, hll_minhash_to_hll(pg_temp.ids(1, 9000), 12, 6, 0, 0)) AS full;

-- None for digests, uuids and counters, even with the first bytes of a sketch, or for near misses.
-- Each value is a call's first.
DO $$
DECLARE
  value bytea;
BEGIN
  FOR value IN
    SELECT overlay(substr(sha512(int4send(i)), 1, length) PLACING start FROM 1)
    FROM generate_series(1, 40) AS i, unnest('{8, 12, 16, 20, 32, 64}'::integer[]) AS length,
         unnest(ARRAY['', '\x4801', '\x5401', '\x01', '\x0203', '\x11', '\x12', '\x13', '\x138b7f', '\x14']::bytea[]) AS start
    UNION ALL VALUES (bytea ''), ('Hello'), ('\x0102030405060708'), (int8send(1)), ('\x112233'),
                     (substr(pg_temp.ids(1, 3)::bytea, 1, 30)), (pg_temp.ids(1, 3)::bytea || '\x00')
  LOOP
    EXECUTE 'SELECT hll_minhash_add(NULL, $1), hll_minhash_add(NULL, $1::text), hll_minhash_add(NULL, encode($1, ''base64''))'
    USING value;
  END LOOP;
END $$;
DROP TABLE loaded;
DROP DOMAIN blob;
