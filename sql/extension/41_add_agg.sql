-- hll_minhash_add_agg(value [, p, k]). The common types have overloads of their own, which need no
-- type lookup and which Citus can run on its workers. SSPACE is the state of 100 values.

CREATE FUNCTION hll_minhash_add_combine(state hll_minhash_state, other hll_minhash_state)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 300;
COMMENT ON FUNCTION hll_minhash_add_combine(hll_minhash_state, hll_minhash_state)
  IS 'aggregate combine function';

-- A window frame whose start moves keeps a queue instead. It never leaves its process, so one
-- function serves every type.

CREATE FUNCTION hll_minhash_add_enter(queue internal, value anyelement)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_enter(internal, anyelement)
  IS 'moving-aggregate transition function';

CREATE FUNCTION hll_minhash_add_enter(queue internal, value anyelement, p integer, k integer)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_enter(internal, anyelement, integer, integer)
  IS 'moving-aggregate transition function';

CREATE FUNCTION hll_minhash_add_leave(queue internal, value anyelement)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1;
COMMENT ON FUNCTION hll_minhash_add_leave(internal, anyelement)
  IS 'moving-aggregate inverse transition function';

CREATE FUNCTION hll_minhash_add_leave(queue internal, value anyelement, p integer, k integer)
  RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1;
COMMENT ON FUNCTION hll_minhash_add_leave(internal, anyelement, integer, integer)
  IS 'moving-aggregate inverse transition function';

CREATE FUNCTION hll_minhash_add_frame(queue internal) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION hll_minhash_add_frame(internal) IS 'moving-aggregate final function';

-- smallint

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value smallint)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_smallint' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, smallint)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value smallint) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(smallint)
  IS 'the sketch of a column';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value smallint, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_smallint' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, smallint, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value smallint, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(smallint, integer, integer)
  IS 'the sketch of a column, at a chosen size';

-- integer

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_integer' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(integer)
  IS 'the sketch of a column';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value integer, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_integer' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, integer, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value integer, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(integer, integer, integer)
  IS 'the sketch of a column, at a chosen size';

-- bigint

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value bigint)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_bigint' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, bigint)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value bigint) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(bigint)
  IS 'the sketch of a column';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value bigint, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_bigint' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, bigint, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value bigint, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(bigint, integer, integer)
  IS 'the sketch of a column, at a chosen size';

-- text

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value text)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_text' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, text)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value text) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(text)
  IS 'the sketch of a column';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value text, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_text' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, text, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value text, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(text, integer, integer)
  IS 'the sketch of a column, at a chosen size';

-- uuid

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value uuid)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_uuid' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, uuid)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value uuid) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(uuid)
  IS 'the sketch of a column';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value uuid, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_uuid' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, uuid, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value uuid, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(uuid, integer, integer)
  IS 'the sketch of a column, at a chosen size';

-- hll_minhash_hashval

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value hll_minhash_hashval)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_hashval' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, hll_minhash_hashval)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value hll_minhash_hashval) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(hll_minhash_hashval)
  IS 'the sketch of a column';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value hll_minhash_hashval, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_hashval' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, hll_minhash_hashval, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value hll_minhash_hashval, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(hll_minhash_hashval, integer, integer)
  IS 'the sketch of a column, at a chosen size';

-- every other type

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value anyelement)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, anyelement)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value anyelement) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(anyelement)
  IS 'the sketch of a column';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value anyelement, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, anyelement, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value anyelement, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(anyelement, integer, integer)
  IS 'the sketch of a column, at a chosen size';
