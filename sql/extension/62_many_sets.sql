-- Reports on many sketches at once.

CREATE FUNCTION hll_minhash_venn(
  labels text[], sketches hll_minhash[], confidence double precision DEFAULT 0.95
) RETURNS TABLE (
    members text[], estimate double precision, lower double precision, upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 80000 ROWS 20;
COMMENT ON FUNCTION hll_minhash_venn(text[], hll_minhash[], double precision)
  IS 'the number of values in just these sets, for each combination of them';

CREATE FUNCTION hll_minhash_frequency(
  sketches hll_minhash[], confidence double precision DEFAULT 0.95
) RETURNS TABLE (
    times integer, estimate double precision, lower double precision, upper double precision,
    at_least double precision, at_least_lower double precision, at_least_upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200000 ROWS 30;
COMMENT ON FUNCTION hll_minhash_frequency(hll_minhash[], double precision)
  IS 'the number of values in exactly so many of the sketches, and in that many or more';

CREATE FUNCTION hll_minhash_at_least(times integer, sketches hll_minhash[]) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200000;
COMMENT ON FUNCTION hll_minhash_at_least(integer, hll_minhash[])
  IS 'the sketch of the values in so many of the sketches or more';

CREATE FUNCTION hll_minhash_funnel(
  labels text[], sketches hll_minhash[], confidence double precision DEFAULT 0.95
) RETURNS TABLE (
    step integer, label text,
    estimate double precision, lower double precision, upper double precision,
    conversion double precision, conversion_lower double precision,
    conversion_upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 80000 ROWS 5;
COMMENT ON FUNCTION hll_minhash_funnel(text[], hll_minhash[], double precision)
  IS 'the number of values in all steps so far, and their share of the step before';

CREATE FUNCTION hll_minhash_reach_curve(
  labels text[], sketches hll_minhash[], confidence double precision DEFAULT 0.95
) RETURNS TABLE (
    step integer, label text, added double precision,
    reach double precision, reach_lower double precision, reach_upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200000 ROWS 20;
COMMENT ON FUNCTION hll_minhash_reach_curve(text[], hll_minhash[], double precision)
  IS 'the size of the union as the set that adds most is taken at each step';

