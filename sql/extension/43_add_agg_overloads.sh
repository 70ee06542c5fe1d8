# shellcheck shell=sh
# Prints hll_minhash_add_agg(value [, p, k]) for each type of value.

MOVING='
  MSFUNC = hll_minhash_add_enter, MINVFUNC = hll_minhash_add_leave, MSTYPE = internal,
  MFINALFUNC = hll_minhash_add_frame,'

# aggregate MORE_PARAMETERS THEIR_TYPES COMMENT, for the variables that its callers set.
# SSPACE is the state of 100 values.
aggregate() {
  cat <<SQL

CREATE FUNCTION hll_minhash_add_step(state hll_minhash_state, value $type$1)
  RETURNS hll_minhash_state
  AS 'MODULE_PATHNAME', 'hll_minhash_add_step_$code' LANGUAGE C IMMUTABLE PARALLEL SAFE COST $cost;
COMMENT ON FUNCTION hll_minhash_add_step(hll_minhash_state, $type$2)
  IS 'aggregate transition function';
CREATE AGGREGATE hll_minhash_add_agg(value $type$1) (
  SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state, SSPACE = 1024,
  COMBINEFUNC = hll_minhash_add_combine, FINALFUNC = hll_minhash_state_final,$moving
  PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_add_agg($type$2)
  IS '$3';
SQL
}

# overload TYPE SUFFIX_OF_ITS_C_FUNCTION COST
overload() {
  type=$1 code=$2 cost=$3 moving=$MOVING
  aggregate '' '' 'the sketch of a column'
  aggregate ', p integer, k integer' ', integer, integer' 'the sketch of a column, at a chosen size'
}

# text_lookalike TYPE [OPTIONS_FOR_MOVING_FRAMES]
text_lookalike() {
  type=$1 code=any cost=10 moving=${2:-} comment='as the overload for anyelement'
  cat <<SQL

CREATE FUNCTION hll_minhash_add(sketch hll_minhash, value $type) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_add_any' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION hll_minhash_add(hll_minhash, $type)
  IS '$comment';
SQL
  aggregate '' '' "$comment"
  aggregate ', p integer, k integer' ', integer, integer' "$comment"
}

# The common types have overloads of their own, which need no type lookup and which Citus can run on
# its workers.
overload smallint smallint 2
overload integer integer 2
overload bigint bigint 2
overload text text 3
overload uuid uuid 2
overload hll_minhash_hashval hashval 2
overload anyelement any 10

# These built-in types turn into text unasked without being strings, so the server could not choose
# between the overloads for text and for anyelement. Each gets its own, with the code of the latter:
# "char" is hashed, and the others are refused with a hint.
text_lookalike '"char"' "$MOVING"
text_lookalike pg_node_tree
text_lookalike pg_ndistinct
text_lookalike pg_dependencies
text_lookalike pg_mcv_list
