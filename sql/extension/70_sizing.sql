-- Choosing p and k.

CREATE FUNCTION hll_minhash_required_k(
  jaccard double precision, relative_error double precision, confidence double precision DEFAULT 0.95
) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50000;
COMMENT ON FUNCTION hll_minhash_required_k(double precision, double precision, double precision)
  IS 'the least k that measures this Jaccard index within the relative error';

CREATE FUNCTION hll_minhash_required_p(
  relative_error double precision, confidence double precision DEFAULT 0.95
) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_required_p(double precision, double precision)
  IS 'the least p that counts within the relative error';
