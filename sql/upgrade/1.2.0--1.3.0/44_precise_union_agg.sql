-- hll_minhash_precise_union_agg. Its state is a bytea, not internal, so that Citus can pass it
-- between servers. SSPACE is that of 100,000 keys.

CREATE FUNCTION hll_minhash_precise_union_step(state bytea, sketch hll_minhash) RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION hll_minhash_precise_union_step(bytea, hll_minhash)
  IS 'aggregate transition function';

CREATE FUNCTION hll_minhash_precise_union_step(state bytea, sketch hll_minhash, max_k integer)
  RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION hll_minhash_precise_union_step(bytea, hll_minhash, integer)
  IS 'aggregate transition function';

CREATE FUNCTION hll_minhash_precise_union_combine(state bytea, other bytea) RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 40000;
COMMENT ON FUNCTION hll_minhash_precise_union_combine(bytea, bytea)
  IS 'aggregate combine function';

CREATE FUNCTION hll_minhash_precise_union_final(state bytea) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION hll_minhash_precise_union_final(bytea) IS 'aggregate final function';

-- A window frame whose start moves keeps a queue instead. It never leaves its process.

CREATE FUNCTION hll_minhash_precise_union_enter(queue internal, sketch hll_minhash)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 8000;
COMMENT ON FUNCTION hll_minhash_precise_union_enter(internal, hll_minhash)
  IS 'moving-aggregate transition function';

CREATE FUNCTION hll_minhash_precise_union_enter(queue internal, sketch hll_minhash, max_k integer)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 8000;
COMMENT ON FUNCTION hll_minhash_precise_union_enter(internal, hll_minhash, integer)
  IS 'moving-aggregate transition function';

CREATE FUNCTION hll_minhash_precise_union_leave(queue internal, sketch hll_minhash)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION hll_minhash_precise_union_leave(internal, hll_minhash)
  IS 'moving-aggregate inverse transition function';

CREATE FUNCTION hll_minhash_precise_union_leave(queue internal, sketch hll_minhash, max_k integer)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION hll_minhash_precise_union_leave(internal, hll_minhash, integer)
  IS 'moving-aggregate inverse transition function';

CREATE FUNCTION hll_minhash_precise_union_frame(queue internal) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 6000;
COMMENT ON FUNCTION hll_minhash_precise_union_frame(internal) IS 'moving-aggregate final function';

CREATE AGGREGATE hll_minhash_precise_union_agg(sketch hll_minhash) (
  SFUNC = hll_minhash_precise_union_step, STYPE = bytea, SSPACE = 1300000,
  COMBINEFUNC = hll_minhash_precise_union_combine, FINALFUNC = hll_minhash_precise_union_final,
  MSFUNC = hll_minhash_precise_union_enter, MINVFUNC = hll_minhash_precise_union_leave,
  MSTYPE = internal, MFINALFUNC = hll_minhash_precise_union_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_precise_union_agg(hll_minhash)
  IS 'the union of a column of sketches, at the largest k that they support';

CREATE AGGREGATE hll_minhash_precise_union_agg(sketch hll_minhash, max_k integer) (
  SFUNC = hll_minhash_precise_union_step, STYPE = bytea, SSPACE = 1300000,
  COMBINEFUNC = hll_minhash_precise_union_combine, FINALFUNC = hll_minhash_precise_union_final,
  MSFUNC = hll_minhash_precise_union_enter, MINVFUNC = hll_minhash_precise_union_leave,
  MSTYPE = internal, MFINALFUNC = hll_minhash_precise_union_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_precise_union_agg(hll_minhash, integer)
  IS 'the union of a column of sketches, at the largest k that they support, up to max_k';
