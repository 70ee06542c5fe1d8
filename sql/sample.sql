-- The sample, against exact SQL.
\i sql/include/helpers.sql
CREATE TABLE people AS
  SELECT id, hll_minhash_sample_key(id) AS key, id % 7 AS spent FROM generate_series(1, 30000) id;

-- Keys ascend with the signed hash.
SELECT count(*) FILTER (WHERE key <= before) AS out_of_order
FROM (SELECT key, lag(key) OVER (ORDER BY hll_minhash_hash(id)) AS before FROM people) AS pairs;

CREATE TABLE audiences (name text, members int4range, sketch hll_minhash);
INSERT INTO audiences VALUES
  ('empty', 'empty', hll_minhash_empty()),
  ('exact', '[1, 5000]', pg_temp.ids(1, 5000)),
  ('exact with k = 0', '[1, 100]', pg_temp.ids(1, 100, 14, 0)),
  ('estimated', '[1, 20000]', pg_temp.ids(1, 20000)),
  ('small estimated', '[1, 20000]', pg_temp.ids(1, 20000, 6, 128)),
  ('intersection', '[10001, 20000]', pg_temp.ids(1, 20000) & pg_temp.ids(10001, 30000)),
  ('difference', '[1, 10000]', pg_temp.ids(1, 20000) - pg_temp.ids(10001, 30000, 10, 512)),
  ('derived union', '[1, 15000]',
   (pg_temp.ids(1, 20000) - pg_temp.ids(10001, 30000)) || pg_temp.ids(8001, 15000)),
  ('derived without keys', 'empty', pg_temp.ids(1, 10000) & pg_temp.ids(10001, 30000));

-- The sample is the members whose hashes lie in the lowest part of the range, as wide as the rate.
-- The member at the very end of that part set the threshold, and is not drawn.
SELECT name, form, rate = 1 AS all_drawn,
       keys = ARRAY(SELECT key FROM people
                    WHERE id <@ members
                      AND hll_minhash_hash(id)::bigint / 2 ^ 64 + 0.5 < rate * (1 - 2 ^ -38)
                    ORDER BY key) AS right_keys,
       keys = ARRAY(SELECT key FROM people WHERE hll_minhash_in_sample(sketch, id) ORDER BY key)
         AS found_in_stored,
       keys = ARRAY(SELECT key FROM people WHERE hll_minhash_in_sample(in_memory, id) ORDER BY key)
         AS found_in_memory
FROM (SELECT *, sketch::text::hll_minhash AS in_memory FROM audiences OFFSET 0) AS a,
     hll_minhash_info(sketch), hll_minhash_sample_keys(sketch) keys,
     hll_minhash_sampling_rate(sketch) rate;

SELECT cardinality(hll_minhash_sample_keys(pg_temp.ids(1, n, 4, 16))) AS keys
FROM unnest('{15, 16, 17, 1000}'::integer[]) n;

-- A sum over the sample, over the rate, is within three standard errors of the true sum.
SELECT name, abs(total - truth) <= 3 * error AS near, error = 0 AS certain
FROM audiences, hll_minhash_sampling_rate(sketch) rate,
     LATERAL (SELECT sum(spent) / rate AS total, sqrt((1 - rate) * sum(spent ^ 2)) / rate AS error
              FROM people WHERE hll_minhash_in_sample(sketch, id)) AS drawn,
     LATERAL (SELECT sum(spent) AS truth FROM people WHERE id <@ members) AS exact
WHERE NOT isempty(members);

-- An index on the key fetches the sample's rows.
CREATE INDEX by_key ON people (hll_minhash_sample_key(id));
ANALYZE people;
\set query 'SELECT count(*) FROM people WHERE hll_minhash_sample_key(id) = ANY ('
\set query :query 'hll_minhash_sample_keys((SELECT sketch FROM audiences WHERE name ~ ''small'')))'
SELECT pg_temp.plan_has(:'query', 'Index Cond: .*sample_keys') AS by_index;
:query;

-- An untyped literal is text, equal values have one key, and a hash is taken as it is.
SELECT hll_minhash_sample_key('7') = hll_minhash_sample_key('7'::text) AS untyped,
       hll_minhash_sample_key('7') = hll_minhash_sample_key(7) AS text_is_number,
       hll_minhash_sample_key(7.0) = hll_minhash_sample_key(7::smallint) AS equal,
       hll_minhash_sample_key(hll_minhash_hash(7)) = hll_minhash_sample_key(7) AS hashed,
       hll_minhash_in_sample(hll_minhash_add(NULL, 'a'), 'a') AS member,
       hll_minhash_in_sample(hll_minhash_add(NULL, 'a'), 'b') AS stranger;

-- The lowest and the highest hash have the lowest and the highest key: 0 and 26 * 2^39 - 1.
SELECT hll_minhash_sample_keys(hll_minhash_add_agg(hash)) AS keys,
       array_agg(hll_minhash_sample_key(hash)) AS of_values
FROM unnest('{-9223372036854775808, 9223372036854775807}'::hll_minhash_hashval[]) hash;

SELECT num_nulls(hll_minhash_sample_keys(NULL), hll_minhash_sample_key(NULL),
                 hll_minhash_in_sample(NULL, 1), hll_minhash_in_sample(hll_minhash_empty(), NULL),
                 hll_minhash_sampling_rate(NULL));

SET client_min_messages = error;
SELECT pg_temp.error_of('SELECT hll_minhash_' || call) FROM unnest(ARRAY[
  'sample_keys(pg_temp.ids(1, 100, 4, 0))', 'sampling_rate(pg_temp.ids(1, 100, 4, 0))',
  'in_sample(pg_temp.ids(1, 100, 4, 0), 1)',
  'sample_keys(hll_minhash_add_agg(hashint4(id)::bigint::hll_minhash_hashval)) FROM people',
  'sample_key(point(0, 0))', 'in_sample(hll_minhash_empty(), hll_minhash_empty())']) AS call;
DROP TABLE people, audiences;
