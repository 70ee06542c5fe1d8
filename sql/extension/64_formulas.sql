-- Audiences as data: Boolean formulas over labelled sketches.

CREATE FUNCTION hll_minhash_evaluate(formula tsquery, labels text[], sketches hll_minhash[])
  RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 80000;
COMMENT ON FUNCTION hll_minhash_evaluate(tsquery, text[], hll_minhash[])
  IS 'the sketch of the values for which the formula is true';

CREATE FUNCTION hll_minhash_labels(formula tsquery) RETURNS text[]
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_labels(tsquery) IS 'the distinct labels in the formula';
