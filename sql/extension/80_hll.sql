-- Conversion from and to postgresql-hll. Nothing here names its type, so that it need not be
-- installed: a polymorphic overload takes an hll value, and its own cast takes a bytea back.

CREATE FUNCTION hll_minhash_from_hll(hll bytea) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 14000;
COMMENT ON FUNCTION hll_minhash_from_hll(bytea) IS 'the sketch of an hll''s bytes, with k = 0';

-- Also settles the type of an untyped literal.
CREATE FUNCTION hll_minhash_from_hll(hll text) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_from_hll_text' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 14000;
COMMENT ON FUNCTION hll_minhash_from_hll(text) IS 'the sketch of a printed hll, with k = 0';

CREATE FUNCTION hll_minhash_from_hll(hll anyelement) RETURNS hll_minhash
  AS 'MODULE_PATHNAME', 'hll_minhash_from_hll_any' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 14000;
COMMENT ON FUNCTION hll_minhash_from_hll(anyelement) IS 'the sketch of an hll value, with k = 0';

-- The defaults are those of an hll column.
CREATE FUNCTION hll_minhash_to_hll(sketch hll_minhash, log2m integer DEFAULT 11,
    regwidth integer DEFAULT 5, expthresh bigint DEFAULT -1, sparseon integer DEFAULT 1)
  RETURNS bytea
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 30000;
COMMENT ON FUNCTION hll_minhash_to_hll(hll_minhash, integer, integer, bigint, integer)
  IS 'the bytes of an hll with these modifiers; cast them to hll';
