
-- The state of every aggregate that gives a tally. It is a real type, not internal, so that Citus
-- can pass it between servers. Plain storage keeps it aligned and in one piece.

CREATE TYPE hll_minhash_tally_state;

CREATE FUNCTION hll_minhash_tally_state_in(input cstring) RETURNS hll_minhash_tally_state
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_state_in(cstring) IS 'text input';

CREATE FUNCTION hll_minhash_tally_state_out(state hll_minhash_tally_state) RETURNS cstring
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_state_out(hll_minhash_tally_state) IS 'text output';

CREATE FUNCTION hll_minhash_tally_state_recv(input internal) RETURNS hll_minhash_tally_state
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_state_recv(internal) IS 'binary input';

CREATE FUNCTION hll_minhash_tally_state_send(state hll_minhash_tally_state) RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_tally_state_send(hll_minhash_tally_state) IS 'binary output';

CREATE TYPE hll_minhash_tally_state (
  INPUT = hll_minhash_tally_state_in, OUTPUT = hll_minhash_tally_state_out,
  RECEIVE = hll_minhash_tally_state_recv, SEND = hll_minhash_tally_state_send,
  ALIGNMENT = double, STORAGE = plain
);
COMMENT ON TYPE hll_minhash_tally_state IS 'the working state of an aggregate; not for storage';

CREATE FUNCTION hll_minhash_tally_final(state hll_minhash_tally_state) RETURNS hll_minhash_tally
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 400;
COMMENT ON FUNCTION hll_minhash_tally_final(hll_minhash_tally_state) IS 'aggregate final function';
