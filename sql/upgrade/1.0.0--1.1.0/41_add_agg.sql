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

-- The aggregates are replaced in place, since views depend on them.

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value smallint) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value smallint, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value integer, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value bigint) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value bigint, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value text) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value text, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value uuid) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value uuid, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value hll_minhash_hashval) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value hll_minhash_hashval, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value anyelement) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value anyelement, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value "char") (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);

CREATE OR REPLACE AGGREGATE hll_minhash_add_agg(value "char", p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
