-- The intersection and Jaccard aggregates. Their state is a few sketches, however many rows it has
-- seen. SSPACE is that state for full default sketches.

CREATE FUNCTION hll_minhash_intersection_step(state hll_minhash[], sketch hll_minhash)
  RETURNS hll_minhash[]
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION hll_minhash_intersection_step(hll_minhash[], hll_minhash)
  IS 'aggregate transition function';

CREATE FUNCTION hll_minhash_intersection_combine(state hll_minhash[], other hll_minhash[])
  RETURNS hll_minhash[]
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 30000;
COMMENT ON FUNCTION hll_minhash_intersection_combine(hll_minhash[], hll_minhash[])
  IS 'aggregate combine function';

CREATE FUNCTION hll_minhash_intersection_final(state hll_minhash[]) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION hll_minhash_intersection_final(hll_minhash[]) IS 'aggregate final function';

CREATE AGGREGATE hll_minhash_intersection_agg(sketch hll_minhash) (
  SFUNC = hll_minhash_intersection_step, STYPE = hll_minhash[], SSPACE = 85000, INITCOND = '{}',
  COMBINEFUNC = hll_minhash_intersection_combine, FINALFUNC = hll_minhash_intersection_final,
  PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_intersection_agg(hll_minhash)
  IS 'the intersection of a column of sketches';

CREATE FUNCTION hll_minhash_jaccard_step(state hll_minhash[], sketch hll_minhash)
  RETURNS hll_minhash[]
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 30000;
COMMENT ON FUNCTION hll_minhash_jaccard_step(hll_minhash[], hll_minhash)
  IS 'aggregate transition function';

CREATE FUNCTION hll_minhash_jaccard_combine(state hll_minhash[], other hll_minhash[])
  RETURNS hll_minhash[]
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 40000;
COMMENT ON FUNCTION hll_minhash_jaccard_combine(hll_minhash[], hll_minhash[])
  IS 'aggregate combine function';

CREATE FUNCTION hll_minhash_jaccard_final(state hll_minhash[]) RETURNS double precision
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION hll_minhash_jaccard_final(hll_minhash[]) IS 'aggregate final function';

CREATE AGGREGATE hll_minhash_jaccard_agg(sketch hll_minhash) (
  SFUNC = hll_minhash_jaccard_step, STYPE = hll_minhash[], SSPACE = 127000, INITCOND = '{}',
  COMBINEFUNC = hll_minhash_jaccard_combine, FINALFUNC = hll_minhash_jaccard_final,
  PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_jaccard_agg(hll_minhash)
  IS 'the Jaccard index of a column of sketches';
