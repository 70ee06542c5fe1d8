\i sql/include/helpers.sql

-- 1 to 40 against 31 to 130: 10 in both, 130 in either, and a quarter of the first in the second.
SELECT a <#> b AS a_b, b <#> a AS b_a, a <@> b AS a_in_b, b <@> a AS b_in_a
FROM pg_temp.ids(1, 40) a, pg_temp.ids(31, 130) b;

-- No overlap is 0 and not -0. The share of an empty set is undefined.
SELECT a <#> b AS disjoint, a <@> b AS unshared, a <#> empty AS with_empty, a <@> empty AS in_empty,
       empty <@> a IS NULL AS of_empty, (a <#> NULL) IS NULL AND (NULL <@> a) IS NULL AS strict
FROM pg_temp.ids(1, 40) a, pg_temp.ids(41, 50) b, hll_minhash_empty() empty;

-- For every form, each operator is what its definition says. Neither gives a notice.
CREATE TEMP TABLE forms (sketch) AS
VALUES (pg_temp.ids(19990, 20100)), (pg_temp.ids(1, 20000)), (pg_temp.ids(19000, 90000, 10, 256)),
       (pg_temp.ids(1, 30000) & pg_temp.ids(15000, 50000));
SELECT count(*) AS pairs,
       count(*) FILTER (WHERE a.sketch <#> b.sketch = -overlap.intersection) AS intersections,
       count(*) FILTER (WHERE a.sketch <@> b.sketch = 1 - share.lower) AS affinities
FROM forms a, forms b, hll_minhash_overlap(a.sketch, b.sketch) overlap,
     hll_minhash_containment_bounds(a.sketch, b.sketch) share;

-- A tenth of each segment is in the target, but 40% of the first five. The small ones have a key
-- or two in the target's sample, so their estimated shares are mostly noise.
SET jit = off;
CREATE TEMP TABLE segments AS
SELECT id, pg_temp.ids(id * 600, id * 600 + shared - 1, 10, 1024)
           || pg_temp.ids(id * -10000, id * -10000 + size - shared - 1, 10, 1024) AS users
FROM generate_series(1, 300) id,
     LATERAL (SELECT CASE WHEN id <= 5 THEN 10000 ELSE 100 END) sizes (size),
     LATERAL (SELECT CASE WHEN id <= 5 THEN 4000 ELSE 10 END) shares (shared);
CREATE TEMP TABLE target AS SELECT pg_temp.ids(1, 200000, 10, 1024) AS target;
SELECT (SELECT count(*) FILTER (WHERE id <= 5)
        FROM (SELECT id FROM segments, target ORDER BY users <@> target LIMIT 5) best) AS by_affinity,
       (SELECT count(*) FILTER (WHERE id <= 5)
        FROM (SELECT id FROM segments, target, hll_minhash_containment_bounds(users, target)
              ORDER BY estimate DESC LIMIT 5) best) AS by_estimate;
