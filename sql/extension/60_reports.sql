-- Answers with several columns: bounds, comparisons, and what a sketch holds.

CREATE FUNCTION hll_minhash_bounds(
  sketch hll_minhash, confidence double precision DEFAULT 0.95,
  OUT estimate double precision, OUT lower double precision, OUT upper double precision
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1200;
COMMENT ON FUNCTION hll_minhash_bounds(hll_minhash, double precision)
  IS 'the number of distinct values, with its bounds';

CREATE FUNCTION hll_minhash_containment_bounds(
  a hll_minhash, b hll_minhash, confidence double precision DEFAULT 0.95,
  OUT estimate double precision, OUT lower double precision, OUT upper double precision
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION hll_minhash_containment_bounds(hll_minhash, hll_minhash, double precision)
  IS 'the share of a that is in b, with its bounds';

CREATE FUNCTION hll_minhash_overlap(
  a hll_minhash, b hll_minhash, confidence double precision DEFAULT 0.95,
  OUT size_a double precision, OUT size_b double precision, OUT size_union double precision,
  OUT intersection double precision,
  OUT intersection_lower double precision, OUT intersection_upper double precision,
  OUT jaccard double precision,
  OUT jaccard_lower double precision, OUT jaccard_upper double precision,
  OUT a_in_b double precision, OUT b_in_a double precision, OUT matches integer
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 25000;
COMMENT ON FUNCTION hll_minhash_overlap(hll_minhash, hll_minhash, double precision)
  IS 'all that two sketches say of their overlap, with bounds';

CREATE FUNCTION hll_minhash_overlap_matrix(labels text[], sketches hll_minhash[])
  RETURNS TABLE (
    label_a text, label_b text,
    intersection double precision, jaccard double precision, containment double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200000 ROWS 100;
COMMENT ON FUNCTION hll_minhash_overlap_matrix(text[], hll_minhash[])
  IS 'the overlap of each ordered pair of sketches';

CREATE FUNCTION hll_minhash_intersection_methods(
  a hll_minhash, b hll_minhash, confidence double precision DEFAULT 0.95
) RETURNS TABLE (
    method text, estimate double precision, lower double precision, upper double precision
  )
  AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 25000 ROWS 3;
COMMENT ON FUNCTION hll_minhash_intersection_methods(hll_minhash, hll_minhash, double precision)
  IS 'the number of values in both, by three methods side by side';

CREATE FUNCTION hll_minhash_info(
  sketch hll_minhash,
  OUT format_version integer, OUT form text, OUT p integer, OUT k integer, OUT samples integer,
  OUT bytes integer
) AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION hll_minhash_info(hll_minhash) IS 'the form and size of a sketch';
