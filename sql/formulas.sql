-- Formulas over labelled sketches, against exact SQL.
\i sql/include/helpers.sql
\pset null NULL
SET client_min_messages = warning;

-- Up to 600 the sets are exact, and up to 120,000 all but one are estimated.
CREATE TABLE members AS
SELECT most, label, id
FROM unnest('{600,120000}'::int[]) most,
     (VALUES ('everyone', 1), ('video', 2), ('spring sale', 3), ('bought', 5), ('plan:a', 7), ('Café', 77)) AS sets (label, step),
     generate_series(step, most, step) id;
CREATE TABLE daily AS SELECT most, label, hll_minhash_add_agg(id) AS users FROM members GROUP BY most, label, id % 3;
CREATE TABLE lists AS SELECT most, (hll_minhash_sets_agg(label, users)).* FROM daily GROUP BY most;
CREATE TABLE people AS SELECT most, array_to_tsvector(array_agg(label)) AS words FROM members GROUP BY most, id;

-- The server's own @@ says whom a formula is true of.
SELECT formula, most, truth, (hll_minhash_info(audience)).form, truth BETWEEN lower AND upper AS holds_truth,
       abs(estimate - truth) <= CASE most WHEN 600 THEN 0 ELSE 2 * sqrt(truth * most / 8192.0) END AS within_two_theta_errors
FROM unnest(ARRAY[$$video$$, $$!!video | bought$$, $$('spring sale' | video) & !bought$$, $$everyone & !(video | 'plan:a')$$,
                  $$video & !bought | bought & !video$$, $$!(!video | !Café) & 'spring sale'$$, $$video & !video$$]::tsquery[]) AS formula,
     lists, hll_minhash_evaluate(formula, labels, sketches) AS audience, hll_minhash_bounds(audience, 0.99),
     LATERAL (SELECT count(*) AS truth FROM people WHERE most = lists.most AND words @@ formula) AS exact
ORDER BY formula::text COLLATE "C", most;

-- Neither the order and grouping of a run matter, nor the order of the sets, nor sets that are not named.
SELECT most, count(DISTINCT hll_minhash_evaluate(formula, labels, sketches)) AS results
FROM unnest(ARRAY[$$(video | Café) & !bought & 'spring sale'$$, $$'spring sale' & (!bought & (Café | video))$$,
                  $$!(bought | !'spring sale') & (Café | video)$$]::tsquery[]) AS formula,
     LATERAL (SELECT most, labels, sketches FROM lists
              UNION ALL
              SELECT most, (hll_minhash_sets_agg(label, users, hll_minhash_labels(formula))).* FROM daily GROUP BY most
              UNION ALL
              SELECT most, array_agg(label ORDER BY label DESC), array_agg(sketch ORDER BY label DESC)
              FROM lists, unnest(labels, sketches) AS sets (label, sketch) GROUP BY most) AS given
GROUP BY most ORDER BY most;

-- One more AND, with a set that holds everyone, changes nothing. The truth is 1,333.
SELECT #hll_minhash_evaluate('a & b & !c', labels, sketches) AS without_e,
       #hll_minhash_evaluate('a & b & e & !c', labels, sketches) AS with_e
FROM (SELECT '{a,b,c,e}'::text[] AS labels,
             ARRAY[hll_minhash_add_agg(i) FILTER (WHERE i % 2 = 0), hll_minhash_add_agg(i) FILTER (WHERE i % 3 = 0),
                   hll_minhash_add_agg(i) FILTER (WHERE i % 5 < 3), pg_temp.ids(1, 1000000)] AS sketches
      FROM generate_series(1, 20000) i) AS sets;

-- Exact sets give an exact answer, though it is larger than any of them can hold: 24,000 less 10.
SELECT #audience AS count, (hll_minhash_info(audience)).form
FROM hll_minhash_evaluate('(a | b | c) & !d', '{a,b,c,d}',
       ARRAY[pg_temp.ids(1, 8000), pg_temp.ids(8001, 16000), pg_temp.ids(16001, 24000), pg_temp.ids(1, 10)]) AS audience;

-- Set n holds n and n + 1. All 10,000 hold 10,001 values, and 5,000 pairs share one each. Nested as
-- 1 | !2 & (3 | !4 & (...)), 1,001 sets keep the values 1, 2, 4, 6 and so on to 1,002.
CREATE TABLE chain AS
SELECT array_agg(n::text) AS labels, array_agg(hll_minhash_from_array(ARRAY[n, n + 1])) AS sketches FROM generate_series(1, 10000) n;
CREATE FUNCTION pg_temp.nested(depth integer) RETURNS tsquery LANGUAGE sql AS $$
  SELECT (string_agg(format(CASE n % 2 WHEN 1 THEN '%s | (' ELSE '!%s & (' END, n), '') || depth + 1 || repeat(')', depth))::tsquery
  FROM generate_series(1, depth) n $$;
SELECT #hll_minhash_evaluate(array_to_string(labels, '|')::tsquery, labels, sketches) AS in_any,
       #hll_minhash_evaluate((SELECT string_agg(n || '&' || n + 1, '|') FROM generate_series(1, 9999, 2) n)::tsquery, labels, sketches) AS pairs,
       #hll_minhash_evaluate(pg_temp.nested(1000), labels, sketches) AS nested
FROM chain;
SELECT pg_temp.error_of(format('SELECT hll_minhash_evaluate(%s, labels, sketches) FROM chain', formula))
FROM unnest(ARRAY['pg_temp.nested(1001)', $$(repeat('1 & ', 10000) || '1')::tsquery$$]) AS formula;

SELECT hll_minhash_labels($$b & !(a | 'it''s') & b & B$$), hll_minhash_labels('!a'), hll_minhash_labels(''), hll_minhash_labels(NULL);

-- A NULL sketch is the empty one, and a NULL argument gives NULL. Only a union needs no sample.
SELECT #hll_minhash_evaluate('a & !b', '{a,b}', ARRAY[big, NULL]) = (#big) AS less_nothing,
       hll_minhash_evaluate('a & b', '{a,b}', ARRAY[big, NULL]) = hll_minhash_empty(14, 1048576) AS in_nothing,
       hll_minhash_evaluate('a', '{a}', ARRAY[big]) = big AS alone,
       hll_minhash_evaluate('a | b', '{a,b}', ARRAY[big, bare]) = big || bare AS without_sample,
       hll_minhash_evaluate(NULL, '{a}', ARRAY[big]) AS no_formula
FROM pg_temp.ids(1, 20000) AS big, pg_temp.ids(1, 900, 8, 0) AS bare;

SELECT pg_temp.error_of(format($$SELECT hll_minhash_evaluate(%L, '{a,b}', ARRAY[pg_temp.ids(1, 9), pg_temp.ids(1, 900, 8, 0)])$$, formula))
FROM unnest(ARRAY['a & A', '', '!a', 'a | !b', 'a <-> b', 'plan:a', 'a:*', 'a & b']) AS formula;
SELECT pg_temp.error_of('SELECT hll_minhash_' || call)
FROM unnest(ARRAY[$$labels('plan:a')$$, $$evaluate('a', '{a,b}', '{NULL}')$$, $$evaluate('a', '{a,a}', '{NULL,NULL}')$$]) AS call;
DROP TABLE members, daily, lists, people, chain;
