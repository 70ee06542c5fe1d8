-- Hashed values. The type is stored, read, written and compared as a bigint is, by the server's
-- own functions; only a cast turns one into the other, so that a hash is never hashed again.

CREATE TYPE hll_minhash_hashval;

CREATE FUNCTION hll_minhash_hashval_in(input cstring) RETURNS hll_minhash_hashval
  AS 'int8in' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_in(cstring) IS 'text input';

CREATE FUNCTION hll_minhash_hashval_out(hash hll_minhash_hashval) RETURNS cstring
  AS 'int8out' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_out(hll_minhash_hashval) IS 'text output';

CREATE FUNCTION hll_minhash_hashval_recv(input internal) RETURNS hll_minhash_hashval
  AS 'int8recv' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_recv(internal) IS 'binary input';

CREATE FUNCTION hll_minhash_hashval_send(hash hll_minhash_hashval) RETURNS bytea
  AS 'int8send' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_send(hll_minhash_hashval) IS 'binary output';

CREATE TYPE hll_minhash_hashval (
  INPUT = hll_minhash_hashval_in, OUTPUT = hll_minhash_hashval_out,
  RECEIVE = hll_minhash_hashval_recv, SEND = hll_minhash_hashval_send,
  LIKE = bigint
);
COMMENT ON TYPE hll_minhash_hashval IS 'a hashed value, which a sketch takes as it is';

CREATE CAST (bigint AS hll_minhash_hashval) WITHOUT FUNCTION;
COMMENT ON CAST (bigint AS hll_minhash_hashval) IS 'take 64 bits as a hash, without hashing them';

CREATE CAST (hll_minhash_hashval AS bigint) WITHOUT FUNCTION;
COMMENT ON CAST (hll_minhash_hashval AS bigint) IS 'the 64 bits of a hash';

-- anycompatible, unlike anyelement, takes an untyped literal as text.
CREATE FUNCTION hll_minhash_hash(value anycompatible, seed integer DEFAULT 0)
  RETURNS hll_minhash_hashval
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hash(anycompatible, integer)
  IS 'the hash of a value; equal values hash equally';

-- Comparison, for DISTINCT, GROUP BY, joins and indexes.

CREATE FUNCTION hll_minhash_hashval_eq(a hll_minhash_hashval, b hll_minhash_hashval) RETURNS boolean
  AS 'int8eq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_eq(hll_minhash_hashval, hll_minhash_hashval)
  IS 'implements the = operator';
CREATE OPERATOR = (
  LEFTARG = hll_minhash_hashval, RIGHTARG = hll_minhash_hashval, FUNCTION = hll_minhash_hashval_eq,
  COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (hll_minhash_hashval, hll_minhash_hashval) IS 'equal';

CREATE FUNCTION hll_minhash_hashval_ne(a hll_minhash_hashval, b hll_minhash_hashval) RETURNS boolean
  AS 'int8ne' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_ne(hll_minhash_hashval, hll_minhash_hashval)
  IS 'implements the <> operator';
CREATE OPERATOR <> (
  LEFTARG = hll_minhash_hashval, RIGHTARG = hll_minhash_hashval, FUNCTION = hll_minhash_hashval_ne,
  COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (hll_minhash_hashval, hll_minhash_hashval) IS 'not equal';

CREATE FUNCTION hll_minhash_hashval_lt(a hll_minhash_hashval, b hll_minhash_hashval) RETURNS boolean
  AS 'int8lt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_lt(hll_minhash_hashval, hll_minhash_hashval)
  IS 'implements the < operator';
CREATE OPERATOR < (
  LEFTARG = hll_minhash_hashval, RIGHTARG = hll_minhash_hashval, FUNCTION = hll_minhash_hashval_lt,
  COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (hll_minhash_hashval, hll_minhash_hashval) IS 'less than';

CREATE FUNCTION hll_minhash_hashval_le(a hll_minhash_hashval, b hll_minhash_hashval) RETURNS boolean
  AS 'int8le' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_le(hll_minhash_hashval, hll_minhash_hashval)
  IS 'implements the <= operator';
CREATE OPERATOR <= (
  LEFTARG = hll_minhash_hashval, RIGHTARG = hll_minhash_hashval, FUNCTION = hll_minhash_hashval_le,
  COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (hll_minhash_hashval, hll_minhash_hashval) IS 'less than or equal';

CREATE FUNCTION hll_minhash_hashval_gt(a hll_minhash_hashval, b hll_minhash_hashval) RETURNS boolean
  AS 'int8gt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_gt(hll_minhash_hashval, hll_minhash_hashval)
  IS 'implements the > operator';
CREATE OPERATOR > (
  LEFTARG = hll_minhash_hashval, RIGHTARG = hll_minhash_hashval, FUNCTION = hll_minhash_hashval_gt,
  COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (hll_minhash_hashval, hll_minhash_hashval) IS 'greater than';

CREATE FUNCTION hll_minhash_hashval_ge(a hll_minhash_hashval, b hll_minhash_hashval) RETURNS boolean
  AS 'int8ge' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_ge(hll_minhash_hashval, hll_minhash_hashval)
  IS 'implements the >= operator';
CREATE OPERATOR >= (
  LEFTARG = hll_minhash_hashval, RIGHTARG = hll_minhash_hashval, FUNCTION = hll_minhash_hashval_ge,
  COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (hll_minhash_hashval, hll_minhash_hashval) IS 'greater than or equal';

CREATE FUNCTION hll_minhash_hashval_cmp(a hll_minhash_hashval, b hll_minhash_hashval) RETURNS integer
  AS 'btint8cmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_cmp(hll_minhash_hashval, hll_minhash_hashval)
  IS 'btree support';

CREATE FUNCTION hll_minhash_hashval_hash(hash hll_minhash_hashval) RETURNS integer
  AS 'hashint8' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_hash(hll_minhash_hashval) IS 'hash support';

CREATE FUNCTION hll_minhash_hashval_hash_extended(hash hll_minhash_hashval, seed bigint) RETURNS bigint
  AS 'hashint8extended' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_hashval_hash_extended(hll_minhash_hashval, bigint)
  IS 'hash support, with a seed';

CREATE OPERATOR CLASS hll_minhash_hashval_ops DEFAULT FOR TYPE hll_minhash_hashval USING btree AS
  OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
  FUNCTION 1 hll_minhash_hashval_cmp(hll_minhash_hashval, hll_minhash_hashval);
COMMENT ON OPERATOR CLASS hll_minhash_hashval_ops USING btree IS 'orders hashes as bigints';
COMMENT ON OPERATOR FAMILY hll_minhash_hashval_ops USING btree IS 'orders hashes as bigints';

CREATE OPERATOR CLASS hll_minhash_hashval_ops DEFAULT FOR TYPE hll_minhash_hashval USING hash AS
  OPERATOR 1 =,
  FUNCTION 1 hll_minhash_hashval_hash(hll_minhash_hashval),
  FUNCTION 2 hll_minhash_hashval_hash_extended(hll_minhash_hashval, bigint);
COMMENT ON OPERATOR CLASS hll_minhash_hashval_ops USING hash IS 'groups equal hashes';
COMMENT ON OPERATOR FAMILY hll_minhash_hashval_ops USING hash IS 'groups equal hashes';
