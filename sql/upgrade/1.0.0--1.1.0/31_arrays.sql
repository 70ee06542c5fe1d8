-- The elements of an array as a set. hll_minhash_add takes a whole array as one value.

CREATE FUNCTION hll_minhash_from_array(elements anyarray, p integer DEFAULT 14, k integer DEFAULT 8192)
  RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION hll_minhash_from_array(anyarray, integer, integer)
  IS 'the sketch of the elements of an array';

CREATE FUNCTION hll_minhash_add_array(sketch hll_minhash, elements anyarray) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION hll_minhash_add_array(hll_minhash, anyarray)
  IS 'the sketch with the elements of an array too';
