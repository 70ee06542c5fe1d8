# shellcheck shell=sh
# Prints the aggregates that give a tally, and their support functions.

STATE=hll_minhash_tally_state

# The types of a list of named parameters.
types_of() { echo "$1" | sed -E 's/(^|, )[a-z_]+ /\1/g'; }

# support NAME PARAMETERS RESULT COST ROLE [SUFFIX_OF_ITS_C_FUNCTION]
support() {
  cat <<SQL

CREATE FUNCTION hll_minhash_tally_$1($2)
  RETURNS $3
  AS 'MODULE_PATHNAME', 'hll_minhash_tally_$1${6:-}' LANGUAGE C IMMUTABLE PARALLEL SAFE COST $4;
COMMENT ON FUNCTION hll_minhash_tally_$1($(types_of "$2"))
  IS '$5 function';
SQL
}

# aggregate NAME PARAMETERS STEP SSPACE COMBINE MOVING_OPTIONS COMMENT
aggregate() {
  cat <<SQL
CREATE AGGREGATE hll_minhash_tally_$1($2) (
  SFUNC = hll_minhash_tally_$3, STYPE = $STATE, SSPACE = $4,
  COMBINEFUNC = hll_minhash_tally_$5, FINALFUNC = hll_minhash_tally_final,$6
  PARALLEL = SAFE
);
COMMENT ON AGGREGATE hll_minhash_tally_$1($(types_of "$2"))
  IS '$7';
SQL
}

# moving ENTER LEAVE FRAME. A window frame whose start moves keeps a queue instead of a state.
moving() {
  printf '\n  %s' "MSFUNC = hll_minhash_tally_$1, MINVFUNC = hll_minhash_tally_$2," \
    "MSTYPE = internal, MFINALFUNC = hll_minhash_tally_$3,"
}

# From rows

support combine "state $STATE, other $STATE" $STATE 600 'aggregate combine'
support frame 'queue internal' hll_minhash_tally 1000 'moving-aggregate final'

ANY='value anyelement, amount anycompatible'
SIZE=', p integer, k integer'
for row in 'value anyelement' "$ANY" "$ANY$SIZE"; do
  support leave "queue internal, $row" internal 1 'moving-aggregate inverse transition'
done

# overload PARAMETERS SUFFIX_OF_ITS_C_FUNCTION MOVING_OPTIONS, for the variables that from_rows sets.
# SSPACE is the state of 100 members.
overload() {
  support "${kind}_step" "state $STATE, $1" $STATE 4 'aggregate transition' "$2"
  aggregate "$name" "$1" "${kind}_step" 2048 combine "$3" "$comment"
}

# from_rows KIND NAME COMMENT ANY_PARAMETERS HASHED_PARAMETERS
# Citus cannot run a polymorphic aggregate on its workers, and can run the one on hashes.
from_rows() {
  kind=$1 name=$2 comment=$3
  support "${kind}_enter" "queue internal, $4" internal 10 'moving-aggregate transition'
  overload "$4" '' "$(moving "${kind}_enter" leave frame)"
  overload "$5" _hashed "$(moving "${kind}_enter" leave frame)"
}

# with_amounts KIND NAME COMMENT
# Without the last overload, the server would take an untyped value beside a numeric amount for an
# hll_minhash_hashval, and so an id for its own hash.
with_amounts() {
  for size in '' "$SIZE"; do
    from_rows "$1" "$2" "$3" "$ANY$size" "value hll_minhash_hashval, amount numeric$size"
    overload "value unknown, amount numeric$size" '' ''
  done
}

from_rows sum agg 'the number of rows of each value' 'value anyelement' 'value hll_minhash_hashval'
with_amounts sum agg 'the sum of the amounts of each value'
with_amounts min min_agg 'the least amount of each value'
with_amounts max max_agg 'the greatest amount of each value'

# From tallies

support union_combine "state $STATE, other $STATE" $STATE 20000 'aggregate combine'
support union_frame 'queue internal' hll_minhash_tally 20000 'moving-aggregate final'
for row in 'tally hll_minhash_tally' 'tally hll_minhash_tally, max_k integer'; do
  support union_leave "queue internal, $row" internal 10000 'moving-aggregate inverse transition'
done

# union NAME PARAMETERS SSPACE COMMENT
union() {
  support "$1_step" "state $STATE, $2" $STATE 8000 'aggregate transition'
  support "$1_enter" "queue internal, $2" internal 20000 'moving-aggregate transition'
  aggregate "$1_agg" "$2" "$1_step" "$3" union_combine \
    "$(moving "$1_enter" union_leave union_frame)" "$4"
}

# SSPACE is the state of a full tally at the defaults, and of ten such for a precise union.
union union 'tally hll_minhash_tally' 213072 'the union of a column of tallies'
for max_k in '' ', max_k integer'; do
  union precise_union "tally hll_minhash_tally$max_k" 2000000 \
    'the union of a column of tallies, at the largest k that they support'
done
