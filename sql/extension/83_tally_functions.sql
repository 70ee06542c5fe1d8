
-- Reading, folding and uniting single tallies.

CREATE FUNCTION hll_minhash_total(tally hll_minhash_tally) RETURNS numeric
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION hll_minhash_total(hll_minhash_tally) IS 'the exact sum of all amounts';

CREATE FUNCTION hll_minhash_tally_info(
  tally hll_minhash_tally,
  OUT format_version integer, OUT form text, OUT p integer, OUT k integer, OUT samples integer,
  OUT bytes integer, OUT kind text
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION hll_minhash_tally_info(hll_minhash_tally) IS 'the form, size and kind of a tally';

CREATE FUNCTION hll_minhash_tally_fold(tally hll_minhash_tally, p integer, k integer)
  RETURNS hll_minhash_tally
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION hll_minhash_tally_fold(hll_minhash_tally, integer, integer)
  IS 'the tally at another size; only an exact one can grow';

CREATE FUNCTION hll_minhash_tally_union(a hll_minhash_tally, b hll_minhash_tally)
  RETURNS hll_minhash_tally
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 30000;
COMMENT ON FUNCTION hll_minhash_tally_union(hll_minhash_tally, hll_minhash_tally)
  IS 'the tally of the rows of both; ignores a NULL';
CREATE OPERATOR || (
  LEFTARG = hll_minhash_tally, RIGHTARG = hll_minhash_tally, FUNCTION = hll_minhash_tally_union,
  COMMUTATOR = ||
);
COMMENT ON OPERATOR || (hll_minhash_tally, hll_minhash_tally) IS 'union';
