-- How well each way of ranking segments by their share of buyers does, when most segments are small.
--
--   scripts/with-server psql --quiet --set=trials=30 --file=examples/lucky_segments.sql
--
-- There are 200,000 buyers, and two cases of about 2,000 segments. Each trial hashes with a new seed.
--   one good   all have 100 members and 10% buyers, but for one with 50,000 and 20%
--   mixed      sizes fall from 50,000 to 100, and shares are drawn evenly from 5% to 20%
\set ON_ERROR_STOP on
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS hll_minhash;

-- Buyers have the ids 1 to 200,000. A segment's buyers are a run of those, after its first_buyer.
CREATE TEMP VIEW designs AS
SELECT seed, design, segment, size, round(size * share)::integer AS inside, first_buyer
FROM generate_series(9, 8 + :trials) AS seed, generate_series(0, 2000) AS segment,
     LATERAL (VALUES ('one good', CASE segment WHEN 0 THEN 50000 ELSE 100 END,
                      CASE segment WHEN 0 THEN 0.2 ELSE 0.1 END, 10 * segment),
                     ('mixed', (50000 / (1 + segment) ^ 0.82)::integer,
                      0.05 + 0.15 * (hashint8extended(segment, seed) & 1023) / 1023,
                      hashint8extended(segment, -seed) & 131071))
       AS cases (design, size, share, first_buyer);

CREATE TEMP TABLE scores AS
WITH targets AS MATERIALIZED (
  SELECT seed, exact_buyers, hll_minhash_fold(exact_buyers, 14, 8192) AS buyers
  FROM (SELECT seed, hll_minhash_add_agg(hll_minhash_hash(id, seed), 14, 1048576) AS exact_buyers
        FROM generate_series(9, 8 + :trials) AS seed, generate_series(1, 200000) AS id GROUP BY 1) AS exact
)
SELECT seed, design, segment, 1.0 * inside / size AS truth, a_in_b AS estimate,
       1 - (users <@> buyers) AS lower, matches, hll_minhash_containment(users, exact_buyers) AS exact_estimate
FROM targets JOIN designs USING (seed),
     LATERAL (SELECT hll_minhash_add_agg(hll_minhash_hash(
                       CASE WHEN i <= inside THEN first_buyer + i ELSE -(100000 * segment + i) END, seed)) AS users
              FROM generate_series(1, size) AS i) AS members,
     hll_minhash_overlap(users, buyers);

SELECT ranking,
       count(*) FILTER (WHERE design = 'one good' AND segment = 0 AND place = 1) AS good_one_first,
       round(100 * avg(truth) FILTER (WHERE design = 'mixed'), 1) AS top_ten_have,
       round(100 * (avg(shown) FILTER (WHERE design = 'mixed'))::numeric, 1) AS top_ten_seem_to_have
FROM (SELECT *, row_number() OVER (PARTITION BY seed, design, ranking ORDER BY score DESC, segment DESC) AS place
      FROM scores,
           LATERAL (VALUES ('exact target', exact_estimate, exact_estimate, true),
                           ('estimate', estimate, estimate, true),
                           ('lower bound', lower, estimate, true),
                           ('estimate, with 20 matches', estimate, estimate, matches >= 20),
                           ('truth', truth, truth, true)) AS rankings (ranking, score, shown, is_ranked)
      WHERE is_ranked) AS places
WHERE place <= 10 GROUP BY 1 ORDER BY 1;
