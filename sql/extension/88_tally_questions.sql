-- The questions that are asked of tallies. A function that takes an audience is also declared
-- without one, for everyone: a default of NULL would turn a missing audience into everyone.

CREATE FUNCTION hll_minhash_members(
  tally hll_minhash_tally,
  at_least double precision DEFAULT NULL, at_most double precision DEFAULT NULL
) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION hll_minhash_members(hll_minhash_tally, double precision, double precision)
  IS 'the sketch of the members whose amount is in a range';

CREATE FUNCTION hll_minhash_followed_by(
  a hll_minhash_tally, b hll_minhash_tally, within double precision DEFAULT NULL
) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 50000;
COMMENT ON FUNCTION hll_minhash_followed_by(hll_minhash_tally, hll_minhash_tally, double precision)
  IS 'the sketch of the members whose amount in b is above that in a, by at most so much';

CREATE FUNCTION hll_minhash_amounts(
  tally hll_minhash_tally,
  OUT members double precision,
  OUT total double precision, OUT total_lower double precision, OUT total_upper double precision,
  OUT mean double precision, OUT mean_lower double precision, OUT mean_upper double precision
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION hll_minhash_amounts(hll_minhash_tally)
  IS 'the number of members, and the total and mean of their amounts, with bounds';

CREATE FUNCTION hll_minhash_amounts(
  tally hll_minhash_tally, among hll_minhash, confidence double precision DEFAULT 0.95,
  OUT members double precision,
  OUT total double precision, OUT total_lower double precision, OUT total_upper double precision,
  OUT mean double precision, OUT mean_lower double precision, OUT mean_upper double precision
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 80000;
COMMENT ON FUNCTION hll_minhash_amounts(hll_minhash_tally, hll_minhash, double precision)
  IS 'the number of members in an audience, and the total and mean of their amounts, with bounds';

CREATE FUNCTION hll_minhash_quantiles(tally hll_minhash_tally, fractions double precision[])
  RETURNS TABLE (
    fraction double precision,
    estimate double precision, lower double precision, upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50000 ROWS 5;
COMMENT ON FUNCTION hll_minhash_quantiles(hll_minhash_tally, double precision[])
  IS 'the amount that each fraction of the members do not exceed, with bounds';

CREATE FUNCTION hll_minhash_quantiles(
  tally hll_minhash_tally, fractions double precision[],
  among hll_minhash, confidence double precision DEFAULT 0.95
) RETURNS TABLE (
    fraction double precision,
    estimate double precision, lower double precision, upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50000 ROWS 5;
COMMENT ON FUNCTION
  hll_minhash_quantiles(hll_minhash_tally, double precision[], hll_minhash, double precision)
  IS 'the amount that each fraction of the members in an audience do not exceed, with bounds';

CREATE FUNCTION hll_minhash_histogram(tally hll_minhash_tally, edges double precision[])
  RETURNS TABLE (
    bucket integer, amount_from double precision, amount_to double precision,
    estimate double precision, lower double precision, upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION hll_minhash_histogram(hll_minhash_tally, double precision[])
  IS 'the number of members in each bucket of amounts, with bounds';

CREATE FUNCTION hll_minhash_histogram(
  tally hll_minhash_tally, edges double precision[],
  among hll_minhash, confidence double precision DEFAULT 0.95
) RETURNS TABLE (
    bucket integer, amount_from double precision, amount_to double precision,
    estimate double precision, lower double precision, upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION
  hll_minhash_histogram(hll_minhash_tally, double precision[], hll_minhash, double precision)
  IS 'the number of members of an audience in each bucket of amounts, with bounds';

CREATE FUNCTION hll_minhash_weighted_jaccard(a hll_minhash_tally, b hll_minhash_tally)
  RETURNS double precision
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 80000;
COMMENT ON FUNCTION hll_minhash_weighted_jaccard(hll_minhash_tally, hll_minhash_tally)
  IS 'the sum of each member''s smaller amount over the sum of its larger';

CREATE FUNCTION hll_minhash_compare_means(
  tally hll_minhash_tally, control hll_minhash, variant hll_minhash,
  confidence double precision DEFAULT 0.95,
  OUT control_mean double precision, OUT variant_mean double precision,
  OUT difference double precision,
  OUT difference_lower double precision, OUT difference_upper double precision,
  OUT p_value double precision
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 80000;
COMMENT ON FUNCTION
  hll_minhash_compare_means(hll_minhash_tally, hll_minhash, hll_minhash, double precision)
  IS 'whether the mean amount differs between the arms of an experiment, by Welch''s test';

CREATE FUNCTION hll_minhash_compare_rates(
  goal hll_minhash, control hll_minhash, variant hll_minhash,
  confidence double precision DEFAULT 0.95,
  OUT control_rate double precision, OUT variant_rate double precision,
  OUT difference double precision,
  OUT difference_lower double precision, OUT difference_upper double precision,
  OUT p_value double precision
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 80000;
COMMENT ON FUNCTION
  hll_minhash_compare_rates(hll_minhash, hll_minhash, hll_minhash, double precision)
  IS 'whether the share that reached a goal differs between the arms of an experiment';
