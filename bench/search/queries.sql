-- What to search the tables of data.sql for, and the exact answers.

-- 40 rows of each table, from its largest set to its smallest. Sizes fall steeply at first, so the
-- ranks grow by a constant factor.
CREATE TABLE queries AS
WITH ranked AS (
    SELECT *, row_number() OVER (PARTITION BY searched ORDER BY size DESC, id) AS rank,
           count(*) OVER (PARTITION BY searched) AS last
    FROM (SELECT 'audiences' AS searched, id, size, sketch FROM audiences JOIN audiences_raw USING (id)
          UNION ALL
          SELECT 'grams', id, size, sketch FROM grams JOIN grams_raw USING (id)) AS sets
)
SELECT searched, id, size, sketch
FROM ranked JOIN generate_series(0, 39) AS step
     ON rank = greatest(step + 1, round(last ^ (step / 39::float8)));

-- The queries that an index helps least with.
CREATE TABLE hard_queries AS
SELECT searched, name, sketch
FROM (VALUES ('audiences'), ('grams')) AS tables (searched),
     (SELECT to_char(size, 'FM999,999') || ' values that no row has' AS name,
             (SELECT hll_minhash_add_agg(-i) FROM generate_series(1, size) AS i) AS sketch
      FROM unnest(ARRAY[1000, 100000]) AS size
      UNION ALL
      SELECT 'the empty set', hll_minhash_empty()) AS strangers
UNION ALL
SELECT 'audiences', 'one value from each community, so that thousands tie', hll_minhash_add_agg(10000 * i)
FROM generate_series(0, 499) AS i
UNION ALL
SELECT 'grams', 'the union of all rows', hll_minhash_union_agg(sketch) FROM grams
UNION ALL
SELECT 'grams', 'the union of 5,000 rows of one word, which tie', hll_minhash_union_agg(sketch)
FROM (SELECT sketch FROM grams WHERE #sketch = 1 ORDER BY id LIMIT 5000) AS rare;

-- The exact distances from each query to the rows that it overlaps. The bounds of an exact share
-- are the share itself.
CREATE FUNCTION pg_temp.intersections(searched text)
RETURNS TABLE (query integer, id integer, size integer, shared float8) LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE format($query$
        WITH wanted AS MATERIALIZED (
            SELECT id AS query, unnest(members) AS member
            FROM %1$I WHERE id IN (SELECT id FROM queries WHERE searched = %2$L))
        SELECT query, id, size, count(*)::float8
        FROM (SELECT id, size, unnest(members) AS member FROM %1$I) AS held JOIN wanted USING (member)
        GROUP BY query, id, size$query$, searched || '_raw', searched);
END $$;

CREATE UNLOGGED TABLE exact_distances AS
SELECT searched, query, found.id, operator, distance
FROM (VALUES ('audiences'), ('grams')) AS tables (searched)
     CROSS JOIN pg_temp.intersections(searched) AS found
     JOIN (SELECT searched, id AS query, size FROM queries) AS asked USING (searched, query),
     LATERAL (VALUES ('<%>', 1 - shared / (found.size + asked.size - shared)),
                     ('<#>', -shared),
                     ('<@>', 1 - shared / found.size)) AS metrics (operator, distance);
CREATE INDEX ON exact_distances (searched, query);

ANALYZE queries, hard_queries, exact_distances;
