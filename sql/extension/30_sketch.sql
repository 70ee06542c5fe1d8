-- Making, growing, folding and uniting single sketches.

CREATE FUNCTION hll_minhash_empty(p integer DEFAULT 14, k integer DEFAULT 8192) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_empty(integer, integer) IS 'the sketch of no values';

CREATE FUNCTION hll_minhash_fold(sketch hll_minhash, p integer, k integer) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION hll_minhash_fold(hll_minhash, integer, integer)
  IS 'the sketch at another size; only an exact one can grow';

CREATE FUNCTION hll_minhash_union(a hll_minhash, b hll_minhash) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 12000;
COMMENT ON FUNCTION hll_minhash_union(hll_minhash, hll_minhash)
  IS 'the sketch of the values in either; ignores a NULL';
CREATE OPERATOR || (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_union, COMMUTATOR = ||
);
COMMENT ON OPERATOR || (hll_minhash, hll_minhash) IS 'union';

CREATE FUNCTION hll_minhash_union(VARIADIC sketches hll_minhash[]) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_union_variadic' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 30000;
COMMENT ON FUNCTION hll_minhash_union(hll_minhash[])
  IS 'the sketch of the values in any; ignores NULLs';

-- hll_minhash_add has the overloads of hll_minhash_add_agg.

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value smallint) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_smallint' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, smallint) IS 'the sketch with one more value';

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value integer) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_integer' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, integer) IS 'the sketch with one more value';

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value bigint) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_bigint' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, bigint) IS 'the sketch with one more value';

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value text) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_text' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, text) IS 'the sketch with one more value';

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value uuid) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_uuid' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, uuid) IS 'the sketch with one more value';

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value hll_minhash_hashval) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_hashval' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, hll_minhash_hashval) IS 'the sketch with one more value';

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value anyelement) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, anyelement) IS 'the sketch with one more value';
