-- Taking one person out of a tally.
\pset format unaligned
CREATE TEMP TABLE users AS SELECT generate_series(1, 300) AS id;
CREATE TEMP TABLE daily AS
SELECT hll_minhash_tally_agg(id, id * 1.01) AS spend,
       hll_minhash_tally_agg(id, id * 1.01) FILTER (WHERE id <> 42) AS rebuilt
FROM users WHERE id % 3 = 0;

-- The negated amount leaves the person a member.
SELECT hll_minhash_in_sample(hll_minhash_members(spend || (SELECT hll_minhash_tally_agg(42, -42.42))), 42) FROM daily;

UPDATE daily SET spend = (
  SELECT hll_minhash_tally_agg(id, (hll_minhash_amounts(spend, hll_minhash_from_array(ARRAY[id]))).total)
  FROM users WHERE id <> 42 AND hll_minhash_in_sample(hll_minhash_members(spend), id))
WHERE (hll_minhash_tally_info(spend)).form = 'exact' AND hll_minhash_in_sample(hll_minhash_members(spend), 42);
SELECT spend = rebuilt AS is_rebuilt FROM daily;
