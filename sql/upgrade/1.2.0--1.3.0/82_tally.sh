# shellcheck shell=sh
# Prints the tally type, which has the I/O, modifier, casts and comparisons of the sketch type.

cat <<'SQL'

-- The tally type. Its bytes are canonical, so the server's bytea functions send and compare it.

CREATE TYPE hll_minhash_tally;

CREATE FUNCTION hll_minhash_tally_in(input cstring, type oid, typmod integer)
  RETURNS hll_minhash_tally
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_in(cstring, oid, integer) IS 'text input';

CREATE FUNCTION hll_minhash_tally_out(tally hll_minhash_tally) RETURNS cstring
  AS 'MODULE_PATHNAME', 'hll_minhash_out' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_out(hll_minhash_tally) IS 'text output';

CREATE FUNCTION hll_minhash_tally_recv(input internal, type oid, typmod integer)
  RETURNS hll_minhash_tally
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_recv(internal, oid, integer) IS 'binary input';

CREATE FUNCTION hll_minhash_tally_send(tally hll_minhash_tally) RETURNS bytea
  AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_send(hll_minhash_tally) IS 'binary output';

CREATE FUNCTION hll_minhash_tally_typmod_in(modifiers cstring[]) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_typmod_in(cstring[]) IS 'reads the modifiers (p, k)';

-- External storage: the bytes do not compress, and a total reads only the first few.
CREATE TYPE hll_minhash_tally (
  INPUT = hll_minhash_tally_in, OUTPUT = hll_minhash_tally_out,
  RECEIVE = hll_minhash_tally_recv, SEND = hll_minhash_tally_send,
  TYPMOD_IN = hll_minhash_tally_typmod_in, TYPMOD_OUT = hll_minhash_typmod_out,
  ALIGNMENT = int4, STORAGE = external
);
COMMENT ON TYPE hll_minhash_tally IS 'a sketch, with an amount for each member of its sample';

CREATE FUNCTION hll_minhash_tally_apply_typmod(tally hll_minhash_tally, typmod integer, explicit boolean)
  RETURNS hll_minhash_tally
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION hll_minhash_tally_apply_typmod(hll_minhash_tally, integer, boolean)
  IS 'folds a tally to the modifiers (p, k)';
CREATE CAST (hll_minhash_tally AS hll_minhash_tally)
  WITH FUNCTION hll_minhash_tally_apply_typmod(hll_minhash_tally, integer, boolean) AS IMPLICIT;
COMMENT ON CAST (hll_minhash_tally AS hll_minhash_tally) IS 'fold a tally to the modifiers (p, k)';

CREATE FUNCTION hll_minhash_tally_from_bytea(bytes bytea) RETURNS hll_minhash_tally
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 8000;
COMMENT ON FUNCTION hll_minhash_tally_from_bytea(bytea) IS 'validates bytes as a tally';
CREATE CAST (bytea AS hll_minhash_tally)
  WITH FUNCTION hll_minhash_tally_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS hll_minhash_tally) IS 'validate bytes as a tally';

CREATE CAST (hll_minhash_tally AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (hll_minhash_tally AS bytea) IS 'the stored bytes of a tally';
SQL

# comparison OPERATOR NAME COMMUTATOR NEGATOR ESTIMATOR COMMENT [MORE_OPTIONS]
comparison() {
  cat <<SQL

CREATE FUNCTION hll_minhash_tally_$2(a hll_minhash_tally, b hll_minhash_tally) RETURNS boolean
  AS 'bytea$2' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_$2(hll_minhash_tally, hll_minhash_tally)
  IS 'implements the $1 operator';
CREATE OPERATOR $1 (
  LEFTARG = hll_minhash_tally, RIGHTARG = hll_minhash_tally, FUNCTION = hll_minhash_tally_$2,
  COMMUTATOR = $3, NEGATOR = $4, RESTRICT = $5sel, JOIN = $5joinsel${7:-}
);
COMMENT ON OPERATOR $1 (hll_minhash_tally, hll_minhash_tally) IS '$6';
SQL
}

comparison '=' eq '=' '<>' eq 'the same bytes' ', HASHES, MERGES'
comparison '<>' ne '<>' '=' neq 'different bytes'
comparison '<' lt '>' '>=' scalarlt 'earlier bytes'
comparison '<=' le '>=' '>' scalarle 'earlier or the same bytes'
comparison '>' gt '<' '<=' scalargt 'later bytes'
comparison '>=' ge '<=' '<' scalarge 'later or the same bytes'

cat <<'SQL'

CREATE FUNCTION hll_minhash_tally_cmp(a hll_minhash_tally, b hll_minhash_tally) RETURNS integer
  AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_cmp(hll_minhash_tally, hll_minhash_tally) IS 'btree support';

CREATE FUNCTION hll_minhash_tally_digest(tally hll_minhash_tally) RETURNS integer
  AS 'hashvarlena' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_digest(hll_minhash_tally) IS 'hash support';

CREATE FUNCTION hll_minhash_tally_digest_extended(tally hll_minhash_tally, seed bigint) RETURNS bigint
  AS 'hashvarlenaextended' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_digest_extended(hll_minhash_tally, bigint)
  IS 'hash support, with a seed';

CREATE OPERATOR CLASS hll_minhash_tally_ops DEFAULT FOR TYPE hll_minhash_tally USING btree AS
  OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
  FUNCTION 1 hll_minhash_tally_cmp(hll_minhash_tally, hll_minhash_tally);
COMMENT ON OPERATOR CLASS hll_minhash_tally_ops USING btree IS 'orders tallies by their bytes';
COMMENT ON OPERATOR FAMILY hll_minhash_tally_ops USING btree IS 'orders tallies by their bytes';

CREATE OPERATOR CLASS hll_minhash_tally_ops DEFAULT FOR TYPE hll_minhash_tally USING hash AS
  OPERATOR 1 =,
  FUNCTION 1 hll_minhash_tally_digest(hll_minhash_tally),
  FUNCTION 2 hll_minhash_tally_digest_extended(hll_minhash_tally, bigint);
COMMENT ON OPERATOR CLASS hll_minhash_tally_ops USING hash IS 'groups equal tallies';
COMMENT ON OPERATOR FAMILY hll_minhash_tally_ops USING hash IS 'groups equal tallies';
SQL
