-- These built-in types turn into text unasked without being strings, so the server could not choose
-- between the overloads for text and for anyelement. Each gets its own, with the code of the latter:
-- "char" is hashed, and the others are refused with a hint.

-- "char"

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value "char") RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, "char")
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value "char")
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, "char")
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value "char") (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg("char")
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value "char", p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, "char", integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value "char", p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg("char", integer, integer)
  IS 'as the overload for anyelement';

-- pg_node_tree

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value pg_node_tree) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, pg_node_tree)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_node_tree)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_node_tree)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_node_tree) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_node_tree)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_node_tree, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_node_tree, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_node_tree, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_node_tree, integer, integer)
  IS 'as the overload for anyelement';

-- pg_ndistinct

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value pg_ndistinct) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, pg_ndistinct)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_ndistinct)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_ndistinct)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_ndistinct) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_ndistinct)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_ndistinct, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_ndistinct, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_ndistinct, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_ndistinct, integer, integer)
  IS 'as the overload for anyelement';

-- pg_dependencies

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value pg_dependencies) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, pg_dependencies)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_dependencies)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_dependencies)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_dependencies) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_dependencies)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_dependencies, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_dependencies, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_dependencies, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_dependencies, integer, integer)
  IS 'as the overload for anyelement';

-- pg_mcv_list

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value pg_mcv_list) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, pg_mcv_list)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_mcv_list)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_mcv_list)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_mcv_list) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_mcv_list)
  IS 'as the overload for anyelement';

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value pg_mcv_list, p integer, k integer)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, pg_mcv_list, integer, integer)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value pg_mcv_list, p integer, k integer) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg(pg_mcv_list, integer, integer)
  IS 'as the overload for anyelement';
