-- The index, and the two distances that it orders by beside <%>. The best match has the lowest.

CREATE FUNCTION hll_minhash_negative_intersection(a hll_minhash, b hll_minhash)
  RETURNS double precision
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10000
  SUPPORT hll_minhash_cost_support;
COMMENT ON FUNCTION hll_minhash_negative_intersection(hll_minhash, hll_minhash)
  IS 'minus the number of values in both';
CREATE OPERATOR <#> (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_negative_intersection,
  COMMUTATOR = <#>
);
COMMENT ON OPERATOR <#> (hll_minhash, hll_minhash) IS 'negative intersection';

CREATE FUNCTION hll_minhash_affinity_distance(a hll_minhash, b hll_minhash) RETURNS double precision
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000
  SUPPORT hll_minhash_cost_support;
COMMENT ON FUNCTION hll_minhash_affinity_distance(hll_minhash, hll_minhash)
  IS '1 minus the lower 95% bound of the share of a that is in b';
CREATE OPERATOR <@> (
  LEFTARG = hll_minhash, RIGHTARG = hll_minhash, FUNCTION = hll_minhash_affinity_distance
);
COMMENT ON OPERATOR <@> (hll_minhash, hll_minhash) IS 'affinity distance';

CREATE FUNCTION hll_minhash_index_handler(unused internal) RETURNS index_am_handler
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_index_handler(internal)
  IS 'the handler of the index access method';

CREATE ACCESS METHOD hll_minhash TYPE INDEX HANDLER hll_minhash_index_handler;
COMMENT ON ACCESS METHOD hll_minhash IS 'finds the sketches that overlap most with a given one';

CREATE OPERATOR CLASS hll_minhash_ops DEFAULT FOR TYPE hll_minhash USING hll_minhash AS
  OPERATOR 1 <%> FOR ORDER BY pg_catalog.float_ops,
  OPERATOR 2 <#> FOR ORDER BY pg_catalog.float_ops,
  OPERATOR 3 <@> FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS hll_minhash_ops USING hll_minhash IS 'orders sketches by a distance';
COMMENT ON OPERATOR FAMILY hll_minhash_ops USING hll_minhash IS 'orders sketches by a distance';
