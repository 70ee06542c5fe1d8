-- Ids that were chosen by the hash that then sketches them. Exact SQL gives the truth.
\i sql/include/helpers.sql
SELECT count(*) AS truth, (hll_minhash_bounds(hll_minhash_add_agg('user' || i))).*
FROM generate_series(1, 1000000) i WHERE hll_minhash_hash('user' || i)::bigint % 10 = 0;

\set VERBOSITY terse
CREATE TABLE users AS SELECT i, 'user' || i AS name, hll_minhash_hash('user' || i)::bigint AS h FROM generate_series(1, 250000) i;
CREATE TABLE chosen AS
SELECT choice, count(*) AS truth, hll_minhash_add_agg(name) AS users,
       count(*) FILTER (WHERE i % 3 = 0) AS in_thirds, hll_minhash_add_agg(name) FILTER (WHERE i % 2 = 0) AS evens,
       hll_minhash_add_agg(name) FILTER (WHERE i % 2 = 1) AS odds
FROM (SELECT 'h % 10 = 0', * FROM users WHERE h % 10 = 0 UNION ALL
      SELECT 'abs(h) % 100 < 5', * FROM users WHERE abs(h) % 100 < 5 UNION ALL
      SELECT 'h > 8e18', * FROM users WHERE h > 8000000000000000000 UNION ALL
      SELECT 'h < -8e18', * FROM users WHERE h < -8000000000000000000 UNION ALL
      SELECT 'h % 10 = 3', * FROM users WHERE h % 10 = 3) AS rows (choice)
GROUP BY choice;
CREATE TABLE ordinary AS SELECT hll_minhash_add_agg(name) AS thirds FROM users WHERE i % 3 = 0;
PREPARE count_of(text) AS SELECT truth, bounds.* FROM chosen, hll_minhash_bounds(users) AS bounds WHERE choice = $1;

EXECUTE count_of('abs(h) % 100 < 5');
EXECUTE count_of('h > 8e18');
EXECUTE count_of('h < -8e18');
EXECUTE count_of('h % 10 = 3');

-- Overlaps hold too. A union is still that of a direct build, and counts alike stored or not.
SET client_min_messages = error;
SELECT choice, in_thirds BETWEEN intersection_lower AND intersection_upper AS overlap,
       intersection_upper < 1.5 * intersection_lower AS narrow, (evens || odds) = users AS same_bytes,
       (#(evens || odds)) = (#users) AS same_count, truth BETWEEN lower AND upper AS without_sample
FROM chosen, ordinary, hll_minhash_overlap(users, thirds, 0.99), hll_minhash_bounds(hll_minhash_fold(users, 14, 0), 0.99)
ORDER BY choice COLLATE "C";

-- A sound sample serves expressions, reports and bands.
SELECT truth - in_thirds BETWEEN rest.lower AND rest.upper AS difference,
       in_thirds BETWEEN three.lower AND three.upper AS three_sets, in_thirds BETWEEN funnel.lower AND funnel.upper AS funnel,
       in_thirds BETWEEN venn.lower AND venn.upper AS venn, cardinality(hll_minhash_bands(users, 0.8)) AS bands
FROM chosen, ordinary, hll_minhash_bounds(users - thirds, 0.99) AS rest,
     hll_minhash_bounds(hll_minhash_intersection(users, thirds, users || thirds), 0.99) AS three,
     hll_minhash_funnel('{a, b}', ARRAY[users, thirds], 0.99) AS funnel, hll_minhash_venn('{a, b}', ARRAY[users, thirds], 0.99) AS venn
WHERE choice = 'h % 10 = 0' AND step = 2 AND cardinality(members) = 2;
RESET client_min_messages;

-- The hint's cure leaves nothing to warn of.
SELECT abs((#hll_minhash_add_agg(name)) / count(*) - 1) < 0.02 AS another_seed
FROM users WHERE hll_minhash_hash(name, 12345)::bigint % 10 = 0;
DROP TABLE users, chosen, ordinary;
