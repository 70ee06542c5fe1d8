-- Comparison of sketches by their bytes, for DISTINCT, GROUP BY and joins. The order has no meaning.

CREATE FUNCTION hll_minhash_eq(a hll_minhash, b hll_minhash) RETURNS boolean
  AS 'byteaeq' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_eq(hll_minhash, hll_minhash) IS 'implements the = operator';
CREATE OPERATOR = (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_eq,
  COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (hll_minhash, hll_minhash) IS 'the same bytes';

CREATE FUNCTION hll_minhash_ne(a hll_minhash, b hll_minhash) RETURNS boolean
  AS 'byteane' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_ne(hll_minhash, hll_minhash) IS 'implements the <> operator';
CREATE OPERATOR <> (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_ne,
  COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (hll_minhash, hll_minhash) IS 'different bytes';

CREATE FUNCTION hll_minhash_lt(a hll_minhash, b hll_minhash) RETURNS boolean
  AS 'bytealt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_lt(hll_minhash, hll_minhash) IS 'implements the < operator';
CREATE OPERATOR < (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_lt,
  COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (hll_minhash, hll_minhash) IS 'earlier bytes';

CREATE FUNCTION hll_minhash_le(a hll_minhash, b hll_minhash) RETURNS boolean
  AS 'byteale' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_le(hll_minhash, hll_minhash) IS 'implements the <= operator';
CREATE OPERATOR <= (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_le,
  COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (hll_minhash, hll_minhash) IS 'earlier or the same bytes';

CREATE FUNCTION hll_minhash_gt(a hll_minhash, b hll_minhash) RETURNS boolean
  AS 'byteagt' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_gt(hll_minhash, hll_minhash) IS 'implements the > operator';
CREATE OPERATOR > (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_gt,
  COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (hll_minhash, hll_minhash) IS 'later bytes';

CREATE FUNCTION hll_minhash_ge(a hll_minhash, b hll_minhash) RETURNS boolean
  AS 'byteage' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_ge(hll_minhash, hll_minhash) IS 'implements the >= operator';
CREATE OPERATOR >= (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_ge,
  COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (hll_minhash, hll_minhash) IS 'later or the same bytes';

CREATE FUNCTION hll_minhash_cmp(a hll_minhash, b hll_minhash) RETURNS integer
  AS 'byteacmp' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_cmp(hll_minhash, hll_minhash) IS 'btree support';

CREATE FUNCTION hll_minhash_digest(sketch hll_minhash) RETURNS integer
  AS 'hashvarlena' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_digest(hll_minhash) IS 'hash support';

CREATE FUNCTION hll_minhash_digest_extended(sketch hll_minhash, seed bigint) RETURNS bigint
  AS 'hashvarlenaextended' LANGUAGE internal IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_digest_extended(hll_minhash, bigint) IS 'hash support, with a seed';

CREATE OPERATOR CLASS hll_minhash_ops DEFAULT FOR TYPE hll_minhash USING btree AS
  OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
  FUNCTION 1 hll_minhash_cmp(hll_minhash, hll_minhash);
COMMENT ON OPERATOR CLASS hll_minhash_ops USING btree IS 'orders sketches by their bytes';
COMMENT ON OPERATOR FAMILY hll_minhash_ops USING btree IS 'orders sketches by their bytes';

CREATE OPERATOR CLASS hll_minhash_ops DEFAULT FOR TYPE hll_minhash USING hash AS
  OPERATOR 1 =,
  FUNCTION 1 hll_minhash_digest(hll_minhash),
  FUNCTION 2 hll_minhash_digest_extended(hll_minhash, bigint);
COMMENT ON OPERATOR CLASS hll_minhash_ops USING hash IS 'groups equal sketches';
COMMENT ON OPERATOR FAMILY hll_minhash_ops USING hash IS 'groups equal sketches';
