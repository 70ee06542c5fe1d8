-- The Venn, frequency, funnel and reach reports, against exact SQL.
\i sql/include/helpers.sql
\pset null NULL
SET client_min_messages = warning;

-- The multiples of 2, 3, 5 and 6, up to 600 (exact) and up to 300,000 (estimated, and one derived).
CREATE TABLE members AS
SELECT most, d::text AS label, id
FROM unnest('{600,300000}'::int[]) most, unnest('{2,3,5,6}'::int[]) d, generate_series(d, most, d) id;
CREATE TABLE sets AS SELECT most, label, hll_minhash_add_agg(id) AS s FROM members GROUP BY 1, 2;
UPDATE sets SET s = (SELECT hll_minhash_intersection_agg(s) FROM sets x WHERE x.most = sets.most AND label < '5')
WHERE label = '6';
CREATE TABLE lists AS
SELECT most, array_agg(label ORDER BY label) AS labels, array_agg(s ORDER BY label) AS sketches,
       array_agg(label ORDER BY label DESC) AS labels_back, array_agg(s ORDER BY label DESC) AS sketches_back
FROM sets GROUP BY most;
CREATE TABLE people AS SELECT most, array_agg(label ORDER BY label) AS labels FROM members GROUP BY most, id;

-- Every combination is listed, with labels in the order given.
SELECT v.*, (SELECT count(*) FROM people WHERE most = 600 AND labels = members) AS truth
FROM lists, hll_minhash_venn(labels, sketches) AS v WHERE most = 600;
SELECT count(*) AS regions, bool_and(truth BETWEEN lower AND upper) AS hold_truth,
       bool_and(upper - lower < 2 * 3.3 * sqrt(truth * 150000 / 8192) + 200) AS no_wider_than_theta
FROM lists, hll_minhash_venn(labels, sketches, 0.999) AS v,
     LATERAL (SELECT count(*) AS truth FROM people WHERE most = lists.most AND labels = members) AS exact
WHERE most = 300000;
SELECT bool_and(total BETWEEN lower AND upper) AS each_set_adds_up
FROM sets JOIN lists USING (most), hll_minhash_bounds(s),
     LATERAL (SELECT sum(estimate) AS total FROM hll_minhash_venn(labels, sketches) WHERE label = ANY (members)) AS v;

SELECT f.* FROM lists, hll_minhash_frequency(sketches) AS f WHERE most = 600;
SELECT most, bool_and(truth BETWEEN lower AND upper AND truth_at_least BETWEEN at_least_lower AND at_least_upper) AS hold_truth,
       abs(sum(estimate) - max(at_least)) <= 2 AS add_up,
       bool_and(times = 1 OR at_least = (#hll_minhash_at_least(times, sketches))) AS as_sketches
FROM lists, hll_minhash_frequency(sketches, 0.999),
     LATERAL (SELECT count(*) FILTER (WHERE cardinality(labels) = times) AS truth,
                     count(*) FILTER (WHERE cardinality(labels) >= times) AS truth_at_least
              FROM people WHERE most = lists.most) AS exact
GROUP BY most ORDER BY most;
SELECT hll_minhash_at_least(4, sketches) = hll_minhash_intersection(VARIADIC sketches) AS in_all,
       hll_minhash_at_least(1, sketches) = hll_minhash_union(VARIADIC sketches) AS in_any,
       #hll_minhash_at_least(5, sketches) AS too_many,
       #hll_minhash_at_least(2, ARRAY[sketches[1], sketches[1]]) AS repeated
FROM lists WHERE most = 600;

SELECT f.* FROM lists, hll_minhash_funnel(labels, sketches) AS f WHERE most = 600;
SELECT bool_and(truth BETWEEN lower AND upper) AS hold_truth,
       bool_and(share BETWEEN conversion_lower AND conversion_upper AND conversion <= 1) AS conversions
FROM lists, hll_minhash_funnel(labels, sketches, 0.999)
     JOIN (VALUES (1, 150000, NULL), (2, 50000, 1 / 3.0), (3, 10000, 0.2), (4, 10000, 1)) AS exact (step, truth, share) USING (step)
WHERE most = 300000;

SELECT r.* FROM lists, hll_minhash_reach_curve(labels, sketches) AS r WHERE most = 600;
SELECT array_agg(label ORDER BY step) AS choices, bool_and(truth BETWEEN reach_lower AND reach_upper) AS hold_truth,
       sum(added) = max(reach) AS adds_up
FROM lists, hll_minhash_reach_curve(labels, sketches, 0.999)
     JOIN (VALUES (1, 150000), (2, 200000), (3, 220000), (4, 220000)) AS exact (step, truth) USING (step)
WHERE most = 300000;

-- Twenty disjoint sets of 12,000, each half inside a set of two million. Each adds 6,000, on 49 keys.
CREATE TABLE halves AS
SELECT 'big' AS label, pg_temp.ids(1, 2000000) AS users
UNION ALL SELECT g::text, hll_minhash_add_agg(i * 20 + g) FROM generate_series(1, 20) g, generate_series(94000, 105999) i GROUP BY g;
SELECT max(added), min(added), sum(added), max(added) < 6000 + 857 AND min(added) > 6000 - 857 AS within_one_theta_error,
       (SELECT sum(#(small.users - big.users)) FROM halves small, halves big WHERE big.label = 'big') AS sum_of_differences
FROM (SELECT (hll_minhash_sets_agg(label, users)).* FROM halves) AS lists, hll_minhash_reach_curve(labels, sketches) WHERE step > 1;

-- A coarse sketch that adds nobody leaves the other rows as they were: 1,000,000 and 1,500,000.
CREATE TABLE millions AS
SELECT ARRAY[pg_temp.ids(1, 1000000), pg_temp.ids(500001, 1500000)] AS fine, pg_temp.ids(1, 1000, 8, 128) AS coarse;
SELECT label, with_it.reach, with_it.reach_lower, with_it.reach_upper, alone.reach AS without_it
FROM millions, hll_minhash_reach_curve('{a,b,c}', fine || coarse) AS with_it
     LEFT JOIN LATERAL hll_minhash_reach_curve('{a,b}', (SELECT fine FROM millions)) AS alone USING (label);
SELECT times, estimate, truth, truth BETWEEN lower AND upper AS holds_truth
FROM millions, hll_minhash_frequency(fine || coarse)
     JOIN (VALUES (1, 999000), (2, 501000), (3, 0)) AS exact (times, truth) USING (times);

-- The order of the operands changes only the order of the labels.
SELECT most,
       ARRAY(SELECT (ARRAY(SELECT unnest(members) ORDER BY 1), estimate, lower, upper)::text FROM hll_minhash_venn(labels_back, sketches_back))
         = ARRAY(SELECT v::text FROM hll_minhash_venn(labels, sketches) AS v) AS venn,
       ARRAY(SELECT hll_minhash_frequency(sketches_back)::text) = ARRAY(SELECT hll_minhash_frequency(sketches)::text) AS frequency,
       hll_minhash_at_least(2, sketches_back) = hll_minhash_at_least(2, sketches) AS at_least,
       ARRAY(SELECT hll_minhash_reach_curve(labels_back, sketches_back)::text)
         = ARRAY(SELECT hll_minhash_reach_curve(labels, sketches)::text) AS reach
FROM lists ORDER BY most;

-- Two small exact sets beside a huge one keep their own overlap of 50.
SELECT sum(estimate) FILTER (WHERE members @> '{a,b}') AS in_both, sum(estimate) FILTER (WHERE members @> '{a}') AS in_a
FROM hll_minhash_venn('{huge,a,b}', ARRAY[pg_temp.ids(1, 300000, 8, 64), pg_temp.ids(1, 100), pg_temp.ids(51, 200)]);

-- Of 24 segments of falling size, the two largest regions hold 39,937 and 17,105.
CREATE TABLE segments AS
SELECT segment, hll_minhash_add_agg(id) AS users FROM generate_series(1, 24) segment, generate_series(1, 400000) id
WHERE (hashint8extended(id, segment) & 65535) < 65536 * 0.6 / segment GROUP BY 1;
CREATE TABLE bars AS
SELECT venn.* FROM (SELECT array_agg(segment::text) AS labels, array_agg(users) AS sketches FROM segments) AS lists,
     hll_minhash_venn(labels, sketches) AS venn;
SELECT members, abs(estimate - truth) < 2 * sqrt(truth * 240000.0 / 8192) AS within_two_theta_errors,
       truth BETWEEN lower AND upper AS holds_truth
FROM bars JOIN (VALUES ('{1}'::text[], 39937), ('{1,2}', 17105)) AS exact (wanted, truth)
  ON members @> wanted AND members <@ wanted ORDER BY truth DESC;
SELECT report, total BETWEEN lower AND upper AS is_within_precise_union
FROM (SELECT (hll_minhash_sets_agg(segment::text, users)).* FROM segments) AS lists,
     hll_minhash_bounds(hll_minhash_evaluate(array_to_string(labels, '|')::tsquery, labels, sketches)),
     LATERAL (VALUES ('venn', (SELECT sum(estimate) FROM bars)),
                     ('frequency', (SELECT max(at_least) FROM hll_minhash_frequency(sketches))),
                     ('reach', (SELECT max(reach) FROM hll_minhash_reach_curve(labels, sketches)))) AS totals (report, total);

-- Nested steps of 1,000,000, 100,000, 5,000 and 100. The last often has no key that the first can
-- test, but lies in steps that have. No number is above the 100 that it holds.
CREATE TABLE steps AS
SELECT seed, hll_minhash_add_agg(id) AS a, hll_minhash_add_agg(id) FILTER (WHERE i <= 100000) AS b,
       hll_minhash_add_agg(id) FILTER (WHERE i <= 5000) AS c, hll_minhash_add_agg(id) FILTER (WHERE i <= 100) AS d,
       hll_minhash_add_agg(id) FILTER (WHERE i > 50) AS most, hll_minhash_add_agg(id) FILTER (WHERE i <= 50) AS fifty
FROM generate_series(9, 12) seed, generate_series(1, 1000000) i, hll_minhash_hash(i, seed) id GROUP BY 1;
SELECT seed, (hll_minhash_overlap(a, d)).matches, estimate AS funnel,
       (SELECT estimate FROM hll_minhash_venn('{a,b,c,d}', ARRAY[a, b, c, d]) WHERE cardinality(members) = 4) AS venn,
       #hll_minhash_at_least(4, ARRAY[a, b, c, d]) AS at_least,
       hll_minhash_intersection_cardinality(a, b, c, d) AS of_four,
       (SELECT #hll_minhash_intersection_agg(s) FROM unnest(ARRAY[d, a, c]) AS s) AS of_three
FROM steps, hll_minhash_funnel('{a,b,c,d}', ARRAY[a, b, c, d]) WHERE step = 4 ORDER BY seed;
SELECT max(at_least) AS at_least, max(at_least_upper) AS upper, max(#hll_minhash_at_least(2, ARRAY[a, d])) AS sketch
FROM steps, hll_minhash_frequency(ARRAY[a, d]) WHERE times = 2;
SELECT max(added) AS added_by_fifty
FROM steps, hll_minhash_reach_curve('{a,b}', ARRAY[most, fifty]) WHERE step = 2;

-- Of more than 6 sets, only the regions with values are listed. Each of these 64 overlaps the next.
SELECT cardinality(members) AS sets, count(*) AS regions, sum(estimate) AS total
FROM (SELECT array_agg(n::text) AS labels, array_agg(pg_temp.ids(10 * n, 10 * n + 12)) AS sketches
      FROM generate_series(1, 64) AS n) AS chain, hll_minhash_venn(labels, sketches)
GROUP BY 1 ORDER BY 1;

-- A NULL sketch is the empty one. No sketches, or a NULL array, give no rows.
SELECT * FROM hll_minhash_funnel('{a,missing,c}', ARRAY[pg_temp.ids(1, 5), NULL, pg_temp.ids(1, 5)]);
SELECT (SELECT count(*) FROM hll_minhash_venn('{}', '{}')) + (SELECT count(*) FROM hll_minhash_frequency('{}'))
       + (SELECT count(*) FROM hll_minhash_funnel('{}', '{}')) + (SELECT count(*) FROM hll_minhash_reach_curve(NULL, NULL)) AS rows;
SELECT * FROM hll_minhash_containment_bounds(pg_temp.ids(1, 4), pg_temp.ids(2, 9))
UNION ALL SELECT * FROM hll_minhash_containment_bounds(hll_minhash_empty(), pg_temp.ids(2, 9));

SELECT pg_temp.error_of(format('SELECT hll_minhash_%s FROM (SELECT pg_temp.ids(1, 900, 8, 0) AS bare) AS x', call))
FROM unnest(ARRAY[
  $$venn('{a,b}', '{NULL}')$$, $$funnel('{a,NULL}', '{NULL,NULL}')$$, $$reach_curve('{a,a}', '{NULL,NULL}')$$,
  $$venn(array_fill(text 'a', '{65}'), '{}')$$, $$frequency(array_fill(hll_minhash_empty(), '{10001}'))$$,
  $$at_least(0, '{NULL}')$$, $$frequency('{NULL}', 1)$$, $$venn('{a}', ARRAY[bare])$$, $$frequency(ARRAY[bare])$$,
  $$at_least(2, ARRAY[bare, bare])$$, $$funnel('{a}', ARRAY[bare])$$, $$reach_curve('{a}', ARRAY[bare])$$]) AS call;
DROP TABLE members, sets, lists, people, segments, bars, steps, halves, millions;
