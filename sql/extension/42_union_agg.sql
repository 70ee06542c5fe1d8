-- hll_minhash_union_agg. SSPACE is the state of a union of many default sketches.

CREATE FUNCTION hll_minhash_union_step(state hll_minhash_state, sketch hll_minhash)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION hll_minhash_union_step(hll_minhash_state, hll_minhash)
  IS 'aggregate transition function';

CREATE FUNCTION hll_minhash_union_combine(state hll_minhash_state, other hll_minhash_state)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 8000;
COMMENT ON FUNCTION hll_minhash_union_combine(hll_minhash_state, hll_minhash_state)
  IS 'aggregate combine function';

-- A window frame whose start moves keeps a queue instead. It never leaves its process.

CREATE FUNCTION hll_minhash_union_enter(queue internal, sketch hll_minhash) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 8000;
COMMENT ON FUNCTION hll_minhash_union_enter(internal, hll_minhash)
  IS 'moving-aggregate transition function';

CREATE FUNCTION hll_minhash_union_leave(queue internal, sketch hll_minhash) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION hll_minhash_union_leave(internal, hll_minhash)
  IS 'moving-aggregate inverse transition function';

CREATE FUNCTION hll_minhash_union_frame(queue internal) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 6000;
COMMENT ON FUNCTION hll_minhash_union_frame(internal) IS 'moving-aggregate final function';

CREATE AGGREGATE hll_minhash_union_agg(sketch hll_minhash) (
  SFUNC = hll_minhash_union_step, STYPE = hll_minhash_state, SSPACE = 147504,
  COMBINEFUNC = hll_minhash_union_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_union_enter, MINVFUNC = hll_minhash_union_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_union_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_union_agg(hll_minhash) IS 'the union of a column of sketches';
