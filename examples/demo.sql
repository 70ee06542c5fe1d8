-- Questions about the data of ad_events.sql, each answered from the sketches and by exact SQL.

\ir compare.sql
\encoding UTF8
\pset footer off
\set ECHO queries

\echo 'Each question is put to the sketches, then to the events. The 95% bounds come from the'
\echo 'sketches alone, and miss the exact answer about one time in twenty.'
\echo
\echo '== 1. Uniques: how many users did each segment reach? =='
\echo
SELECT * FROM compare(
    sketches => $$ SELECT segment, hll_minhash_union_agg(users) FROM daily GROUP BY 1 $$,
    exactly  => $$ SELECT segment, count(DISTINCT user_id) FROM events GROUP BY 1 $$);

\echo '== 2. Unions: daily counts cannot be added up, but daily sketches can be merged. =='
\echo
SELECT * FROM compare(
    sketches => $$ SELECT 'first week', hll_minhash_union_agg(users)
                   FROM daily WHERE day < '2025-03-08' $$,
    exactly  => $$ SELECT 'first week', count(DISTINCT user_id)
                   FROM events WHERE day < '2025-03-08' $$);

\echo '== 3. Overlaps: who reads both sports and autos? =='
\echo
SELECT * FROM compare(
    sketches => $$ SELECT 'both', audience('sports') & audience('autos') $$,
    exactly  => $$ SELECT 'both', count(*) FROM (
                       SELECT user_id FROM events WHERE segment = 'sports' INTERSECT
                       SELECT user_id FROM events WHERE segment = 'autos') AS matches $$);

\echo '== 4. Any expression: sports or autos, and finance too, but never news. =='
\echo
SELECT * FROM compare(
    sketches => $$ SELECT 'target', ((audience('sports') || audience('autos'))
                                     & audience('finance')) - audience('news') $$,
    exactly  => $$ SELECT 'target', count(*) FROM (
                       SELECT user_id FROM events WHERE segment IN ('sports', 'autos') INTERSECT
                       SELECT user_id FROM events WHERE segment = 'finance' EXCEPT
                       SELECT user_id FROM events WHERE segment = 'news') AS matches $$);

\echo 'For the estimate alone, put # in front:'
\echo
SELECT #(((a || b) & c) - d) AS target
FROM audience('sports') a, audience('autos') b, audience('finance') c, audience('news') d;

\echo '== 5. Every pair at once: what share of the row''s audience is in the column''s too? =='
\echo
\timing on
SELECT label_a AS segment, label_b,
       repeat(substr(' ░▒▓█', 1 + width_bucket(containment, '{0.05, 0.15, 0.25, 0.5}'), 1), 3)
           || to_char(100 * containment, '999%')
FROM (SELECT (hll_minhash_sets_agg(segment, users)).* FROM daily) AS sets,
     hll_minhash_overlap_matrix(labels, sketches)
ORDER BY label_a, label_b \crosstabview
\timing off

\echo
\echo '== 6. Venn: who is in just these of three segments? =='
\echo
\timing on
SELECT array_to_string(members, ' + ') AS only_in, estimate, lower, upper,
       repeat('█', (30 * estimate / greatest(max(estimate) OVER (), 1))::integer) AS users
FROM (SELECT (hll_minhash_sets_agg(segment, users, '{news, finance, autos}')).* FROM daily) AS sets,
     hll_minhash_venn(labels, sketches);
\timing off

\echo
\echo '== 7. Frequency: how many users came on at least so many of the 14 days? =='
\echo
\timing on
SELECT times AS days, at_least, at_least_lower AS lower, at_least_upper AS upper,
       repeat('█', ceil(30 * at_least / greatest(max(at_least) OVER (), 1))::integer) AS users
FROM (SELECT (hll_minhash_sets_agg(day::text, users)).* FROM daily) AS sets,
     hll_minhash_frequency(sketches);
\timing off

\echo
\echo '== 8. Three times or more: a tally knows how often each sampled user came. =='
\echo
SELECT * FROM compare(
    sketches => $$ SELECT 'frequent in sports',
                          hll_minhash_members(hll_minhash_tally_precise_union_agg(views), at_least => 3)
                   FROM daily_views WHERE segment = 'sports' $$,
    exactly  => $$ SELECT 'frequent in sports', count(*) FROM (
                       SELECT FROM events WHERE segment = 'sports'
                       GROUP BY user_id HAVING count(*) >= 3) AS frequent $$);

\echo '== 9. Revenue: what did the readers of sports spend, anywhere? =='
\echo
SELECT * FROM compare(
    sketches => $$ SELECT 'spend of sports readers',
                          hll_minhash_amounts(hll_minhash_tally_precise_union_agg(spend),
                              among => (SELECT hll_minhash_precise_union_agg(users)
                                        FROM daily WHERE segment = 'sports'))
                   FROM daily_spend $$,
    exactly  => $$ SELECT 'spend of sports readers', sum(amount) FROM purchases
                   WHERE user_id IN (SELECT user_id FROM events WHERE segment = 'sports') $$);
