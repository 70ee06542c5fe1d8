-- The sample, to join back to a table. anycompatible takes an untyped literal as text.

CREATE FUNCTION hll_minhash_sample_keys(sketch hll_minhash) RETURNS bigint[]
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION hll_minhash_sample_keys(hll_minhash) IS 'the keys of the sample, ascending';

CREATE FUNCTION hll_minhash_sample_key(value anycompatible) RETURNS bigint
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_sample_key(anycompatible)
  IS 'the key that a value has in every sample';

-- The cost is that of a sketch that repeats from row to row.
CREATE FUNCTION hll_minhash_in_sample(sketch hll_minhash, value anycompatible) RETURNS boolean
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_in_sample(hll_minhash, anycompatible)
  IS 'whether a value is in the sample';

CREATE FUNCTION hll_minhash_sampling_rate(sketch hll_minhash) RETURNS double precision
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION hll_minhash_sampling_rate(hll_minhash)
  IS 'the chance that a member is in the sample';
