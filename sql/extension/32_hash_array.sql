-- hll_minhash_hash for each element, with no subquery, which a generated column could not hold.

CREATE FUNCTION hll_minhash_hash_array(elements anyarray, seed integer DEFAULT 0)
  RETURNS hll_minhash_hashval[]
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION hll_minhash_hash_array(anyarray, integer)
  IS 'the hash of each element of an array';
