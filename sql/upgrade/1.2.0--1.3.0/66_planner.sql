-- A session keeps the expressions of indexes and partition keys as the planner has simplified them.
-- Under the catalog of 1.0.0 it left their calls as written, so they would no longer match a query's.

CREATE FUNCTION hll_minhash_reload_relations() RETURNS void AS 'MODULE_PATHNAME' LANGUAGE C;
SELECT hll_minhash_reload_relations();
DROP FUNCTION hll_minhash_reload_relations();

COMMENT ON FUNCTION hll_minhash_cost_support(internal)
  IS 'planner support: scales a cost to the size of the sketches, and respells a call as its operator';
