-- A bare number that is a guess says so, once in a statement. Uneven hashes get a warning.
\i sql/include/helpers.sql
-- Of a campaign of 20 users, 2 are new. The known users' sample holds 1 in 1,250.
CREATE TABLE sets AS
SELECT pg_temp.ids(79983, 80002, 8, 64) AS campaign, pg_temp.ids(1, 80000, 8, 64) AS known,
       pg_temp.ids(1, 30000) AS a, pg_temp.ids(15001, 45000) AS b;
SELECT #(campaign - known) AS new_users FROM sets;
SELECT #s AS stored FROM (SELECT campaign - known AS s FROM sets OFFSET 0) AS results;
-- No key matches where one set holds text, and a few do where the overlap is merely small.
SELECT #(a & as_text) AS other_type
FROM sets, (SELECT hll_minhash_add_agg(hll_minhash_hash(id::text)) AS as_text FROM generate_series(1, 30000) AS id) AS crm;
SELECT #(a & pg_temp.ids(29981, 60000)) > 0 AS small FROM sets;
\set VERBOSITY terse
SELECT hll_minhash_intersection_cardinality(campaign, known) AS pair FROM sets;
SELECT hll_minhash_intersection_cardinality(campaign, known, a) AS three FROM sets;
SELECT campaign % known AS jaccard, hll_minhash_containment(campaign, known) AS share FROM sets;
SELECT hll_minhash_jaccard_agg(s) < 0.05 AS by_aggregate
FROM sets, unnest(ARRAY[known, pg_temp.ids(79001, 160000, 8, 64)]) AS s;
SELECT (known % pg_temp.ids(79001, 160000, 8, 64)) < 0.05 AS by_operator FROM sets;
SELECT count(*) AS pairs FROM sets, hll_minhash_overlap_matrix('{x,y}', ARRAY[campaign, known]);

-- Many rows give one notice, and so does each statement that calls a PL/pgSQL function.
-- notice_once.sql has the other ways to make a call.
SELECT sum(#(campaign - known)) FROM sets, generate_series(1, 5);
CREATE FUNCTION pg_temp.share(x hll_minhash, y hll_minhash) RETURNS float8 LANGUAGE plpgsql AS
  'BEGIN RETURN hll_minhash_containment(x, y); END';
BEGIN;
SELECT sum(pg_temp.share(campaign, known)) FROM sets, generate_series(1, 5);
SELECT sum(pg_temp.share(campaign, known)) FROM sets, generate_series(1, 5);
COMMIT;

-- The values in one set or more are a union, which says when an exact operand has coarsened it.
SELECT hll_minhash_at_least(1, ARRAY[a, campaign]) IS NOT NULL AS united FROM sets;

-- These are silent: exact and narrow answers, functions that give bounds, and an ordering.
SELECT #(campaign - campaign) AS exact, abs((#(a & b)) - 15000) < 500 AS narrow,
       abs((#(a - b)) - 15000) < 500 AS narrow, abs((a % b) - 1 / 3.0) < 0.02 AS narrow,
       campaign <%> known AS distance
FROM sets;
SELECT x.lower <= 2 AND 2 <= x.upper AS difference, y.intersection_upper >= 18 AS overlap,
       z.lower <= 0.9 AND 0.9 <= z.upper AS containment
FROM sets, hll_minhash_bounds(campaign - known) AS x, hll_minhash_overlap(campaign, known) AS y,
     hll_minhash_containment_bounds(campaign, known) AS z;

-- Two sets of 60,000 that share 20,000, under a 32-bit hash. They answer as they do with k = 0.
CREATE TABLE narrow AS
SELECT hll_minhash_add_agg(hash) FILTER (WHERE id < 60000) AS a,
       hll_minhash_add_agg(hash) FILTER (WHERE id >= 40000) AS b
FROM generate_series(0, 99999) AS id, CAST(hashint4(id)::bigint AS hll_minhash_hashval) AS hash;
\set VERBOSITY default
SELECT abs((#a) - 60000) < 1500 AS count FROM narrow;
\set VERBOSITY terse
SELECT 20000 BETWEEN uneven.intersection_lower AND uneven.intersection_upper AS holds_truth,
       uneven = bare AS as_without_sample
FROM narrow, hll_minhash_overlap(a, b) AS uneven,
     hll_minhash_overlap(hll_minhash_fold(a, 14, 0), hll_minhash_fold(b, 14, 0)) AS bare;
SELECT a & b FROM narrow;
DROP TABLE sets, narrow;
