-- An exact and an estimated tally, and objects that depend on their type.

CREATE TABLE tallies (
  spend hll_minhash_tally,
  folded hll_minhash_tally(4, 16) UNIQUE,
  total numeric GENERATED ALWAYS AS (hll_minhash_total(spend)) STORED
);
INSERT INTO tallies
  SELECT hll_minhash_tally_agg(i, i * 0.01), hll_minhash_tally_min_agg(i, -i)
  FROM generate_series(1, 9100) i GROUP BY i > 100;
CREATE VIEW all_tallies AS
  SELECT hll_minhash_tally_precise_union_agg(spend || spend), hll_minhash_tally_agg('one', 1.5)
  FROM tallies;
