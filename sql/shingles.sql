-- hll_minhash_shingles has the bytes of hll_minhash_add_agg over substr.
\i sql/include/helpers.sql
CREATE FUNCTION pg_temp.by_substr(body text, width integer, p integer = 14, k integer = 8192)
  RETURNS hll_minhash LANGUAGE sql AS $$
    SELECT hll_minhash_add_agg(hll_minhash_hash(substr(body, start, width)), p, k)
    FROM generate_series(1, greatest(length(body) - width + 1, 1)) AS start $$;

CREATE TABLE bodies (body text);
INSERT INTO bodies VALUES (NULL), (''), ('a'), ('abcde'), ('abcdef'), ('Aa aA  '), ('aé€😀'), ('aé€😀aé€😀é'),
  (repeat('ab€', 900));
-- These end just before, at and just after a batch of hashes.
INSERT INTO bodies SELECT left(string_agg('é' || md5(i::text), ''), length)
FROM generate_series(1, 20) AS i, generate_series(515, 517) AS length GROUP BY length;
SELECT count(*) AS cases,
       count(*) FILTER (WHERE hll_minhash_shingles(body, width, p, k) = pg_temp.by_substr(body, width, p, k)) AS equal
FROM bodies, unnest('{1, 2, 5, 17, 100000}'::integer[]) AS width, (VALUES (14, 8192), (6, 16), (8, 0)) AS size (p, k);
SELECT bool_and(hll_minhash_shingles(body) = pg_temp.by_substr(body, 5)) AS defaults FROM bodies;

-- Case is kept, a short text is one shingle, NULL has none, and digits get no notice.
SELECT #hll_minhash_shingles('abABab', 2) AS cased, #hll_minhash_shingles('ab', 2147483647) AS short,
       #hll_minhash_shingles('') AS empty, #hll_minhash_shingles(NULL) AS "null",
       #hll_minhash_shingles('0123456789' COLLATE "C") AS digits;

-- 660,000 characters, in one pass. All but a few shingles differ.
SELECT (#hll_minhash_shingles(string_agg('é' || md5(i::text), ''), 12)) BETWEEN 0.97 * 660000 AND 1.03 * 660000 AS long
FROM generate_series(1, 20000) AS i;

SELECT pg_temp.error_of(format('SELECT hll_minhash_shingles(%s)', arguments)) AS error
FROM unnest(ARRAY[$$'a', 0$$, $$NULL, -1$$, $$'a', NULL$$, $$'a', 5, 3$$, $$'a', 5, 14, NULL$$]) AS arguments;

-- A million shingles of a megabyte each.
SET statement_timeout = '100ms';
SELECT hll_minhash_shingles(repeat('a', 2000000), 1000000);
RESET statement_timeout;
DROP TABLE bodies;
