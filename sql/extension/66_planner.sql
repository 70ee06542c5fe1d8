-- What the planner asks of the sketch functions. A declared COST is for full default sketches.

CREATE FUNCTION hll_minhash_cost_support(request internal) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_cost_support(internal)
  IS 'planner support: scales a cost to the size of the sketches, and respells a call as its operator';

-- Nothing here calls the next four. They stay because they have been released.

CREATE FUNCTION hll_minhash_count_support(request internal) RETURNS internal
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION hll_minhash_count_support(internal)
  IS 'another name for hll_minhash_cost_support';

CREATE FUNCTION hll_minhash_union_to_count(a hll_minhash, b hll_minhash) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 9000
  SUPPORT hll_minhash_cost_support;
COMMENT ON FUNCTION hll_minhash_union_to_count(hll_minhash, hll_minhash)
  IS 'another name for hll_minhash_union';

CREATE FUNCTION hll_minhash_intersection_to_count(a hll_minhash, b hll_minhash) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 9000
  SUPPORT hll_minhash_cost_support;
COMMENT ON FUNCTION hll_minhash_intersection_to_count(hll_minhash, hll_minhash)
  IS 'another name for hll_minhash_intersection';

CREATE FUNCTION hll_minhash_difference_to_count(a hll_minhash, b hll_minhash) RETURNS hll_minhash
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 9000
  SUPPORT hll_minhash_cost_support;
COMMENT ON FUNCTION hll_minhash_difference_to_count(hll_minhash, hll_minhash)
  IS 'another name for hll_minhash_difference';

ALTER FUNCTION hll_minhash_cardinality(hll_minhash) SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_bounds(hll_minhash, double precision) SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_union(hll_minhash, hll_minhash) SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_intersection(hll_minhash, hll_minhash) SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_difference(hll_minhash, hll_minhash) SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_intersection_cardinality(hll_minhash, hll_minhash)
  SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_jaccard(hll_minhash, hll_minhash) SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_jaccard_distance(hll_minhash, hll_minhash)
  SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_containment(hll_minhash, hll_minhash) SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_containment_bounds(hll_minhash, hll_minhash, double precision)
  SUPPORT hll_minhash_cost_support;
ALTER FUNCTION hll_minhash_overlap(hll_minhash, hll_minhash, double precision)
  SUPPORT hll_minhash_cost_support;

