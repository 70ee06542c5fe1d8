-- The sketch type. Its bytes are canonical, so the server's bytea functions send and compare it.

CREATE TYPE hll_minhash;

CREATE FUNCTION hll_minhash_in(input cstring, type oid, typmod integer) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_in(cstring, oid, integer) IS 'text input';

CREATE FUNCTION hll_minhash_out(sketch hll_minhash) RETURNS cstring
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_out(hll_minhash) IS 'text output';

CREATE FUNCTION hll_minhash_recv(input internal, type oid, typmod integer) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_recv(internal, oid, integer) IS 'binary input';

CREATE FUNCTION hll_minhash_send(sketch hll_minhash) RETURNS bytea
  AS 'byteasend' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_send(hll_minhash) IS 'binary output';

CREATE FUNCTION hll_minhash_typmod_in(modifiers cstring[]) RETURNS integer
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_typmod_in(cstring[]) IS 'reads the modifiers (p, k)';

CREATE FUNCTION hll_minhash_typmod_out(typmod integer) RETURNS cstring
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_typmod_out(integer) IS 'writes the modifiers (p, k)';

-- External storage: the bytes do not compress, and a count reads only their first fifth.
CREATE TYPE hll_minhash (
  INPUT = hll_minhash_in, OUTPUT = hll_minhash_out,
  RECEIVE = hll_minhash_recv, SEND = hll_minhash_send,
  TYPMOD_IN = hll_minhash_typmod_in, TYPMOD_OUT = hll_minhash_typmod_out,
  ALIGNMENT = int4, STORAGE = external
);
COMMENT ON TYPE hll_minhash IS 'a sketch of a set: HyperLogLog registers and a MinHash sample';

-- Casts

CREATE FUNCTION hll_minhash_apply_typmod(sketch hll_minhash, typmod integer, explicit boolean)
  RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION hll_minhash_apply_typmod(hll_minhash, integer, boolean)
  IS 'folds a sketch to the modifiers (p, k)';
CREATE CAST (hll_minhash AS hll_minhash)
  WITH FUNCTION hll_minhash_apply_typmod(hll_minhash, integer, boolean) AS IMPLICIT;
COMMENT ON CAST (hll_minhash AS hll_minhash) IS 'fold a sketch to the modifiers (p, k)';

CREATE FUNCTION hll_minhash_from_bytea(bytes bytea) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION hll_minhash_from_bytea(bytea) IS 'validates bytes as a sketch';
CREATE CAST (bytea AS hll_minhash) WITH FUNCTION hll_minhash_from_bytea(bytea) AS ASSIGNMENT;
COMMENT ON CAST (bytea AS hll_minhash) IS 'validate bytes as a sketch';

CREATE CAST (hll_minhash AS bytea) WITHOUT FUNCTION AS ASSIGNMENT;
COMMENT ON CAST (hll_minhash AS bytea) IS 'the stored bytes of a sketch';
