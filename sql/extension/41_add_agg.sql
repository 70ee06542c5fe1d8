-- What every overload of hll_minhash_add_agg shares.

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
