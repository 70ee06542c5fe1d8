CREATE FUNCTION hll_minhash_containment_bounds(
  a hll_minhash, b hll_minhash, confidence double precision DEFAULT 0.95,
  OUT estimate double precision, OUT lower double precision, OUT upper double precision
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION hll_minhash_containment_bounds(hll_minhash, hll_minhash, double precision)
  IS 'the share of a that is in b, with its bounds';

