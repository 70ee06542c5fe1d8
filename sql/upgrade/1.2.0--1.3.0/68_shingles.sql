-- A text as a set, which near-duplicate texts largely share.

CREATE FUNCTION hll_minhash_shingles(
  body text, width integer DEFAULT 5, p integer DEFAULT 14, k integer DEFAULT 8192
) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION hll_minhash_shingles(text, integer, integer, integer)
  IS 'the sketch of every run of that many characters in a text';
