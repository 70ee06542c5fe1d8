-- The questions that are asked of tallies. While the operands are exact, so is every answer.
\i sql/include/helpers.sql
\set VERBOSITY terse
SET extra_float_digits = 0;

-- Prices in cents, with refunds. A user's events are spread over a month.
CREATE TEMP TABLE events AS
SELECT i * 7 % 1500 * (6 + i % 11) / 16 AS id, (i * 7919 % 5003 - 300) * 0.01 AS amount,
       timestamptz '2025-03-01 UTC' + i * 104729 % 2592000 * interval '1.000001 s' AS at,
       i % 7 < 3 AS bought
FROM generate_series(1, 4000) i;

CREATE TEMP TABLE per_user AS
SELECT id, count(*) AS views, sum(amount) AS spend, id % 3 = 0 AS is_reached,
       min(at) FILTER (WHERE NOT bought) AS first_view, max(at) FILTER (WHERE bought) AS last_buy
FROM events GROUP BY id;

-- The audience has a third of the users, and as many strangers.
CREATE FUNCTION pg_temp.rollup(p integer, k integer)
  RETURNS TABLE (views hll_minhash_tally, spend hll_minhash_tally, first_view hll_minhash_tally,
                 last_buy hll_minhash_tally, users hll_minhash, reached hll_minhash)
  LANGUAGE sql AS $$
  SELECT hll_minhash_tally_agg(id, 1, p, k), hll_minhash_tally_agg(id, amount, p, k),
         hll_minhash_tally_min_agg(id, at, p, k) FILTER (WHERE NOT bought),
         hll_minhash_tally_max_agg(id, at, p, k) FILTER (WHERE bought),
         hll_minhash_add_agg(id, p, k),
         (SELECT hll_minhash_add_agg(3 * i, p, k) FROM generate_series(0, 1000) i)
  FROM events $$;
CREATE TEMP TABLE whole AS SELECT * FROM pg_temp.rollup(14, 8192);
CREATE TEMP TABLE sampled AS SELECT * FROM pg_temp.rollup(10, 256);
CREATE TEMP TABLE unsampled AS SELECT * FROM pg_temp.rollup(10, 0);

-- With no range, the members are the very sketch, at any size.
SELECT hll_minhash_members(views)::bytea = users::bytea
       AND hll_minhash_members(spend, '-Infinity', NULL)::bytea = users::bytea AS same_bytes
FROM (TABLE whole UNION ALL TABLE sampled UNION ALL TABLE unsampled) AS sizes;

-- A range includes its ends, though a double precision holds neither cents nor microseconds exactly.
SELECT count(*) AS ranges,
       bool_and(hll_minhash_members(whole.spend, one.spend, one.spend + 19.99)
                = (SELECT hll_minhash_add_agg(id) FROM per_user
                   WHERE spend BETWEEN one.spend AND one.spend + 19.99)) AS by_cents,
       bool_and(hll_minhash_members(whole.first_view, at_most => extract(epoch FROM one.first_view))
                = (SELECT hll_minhash_add_agg(id) FROM per_user WHERE first_view <= one.first_view)
            AND #hll_minhash_members(whole.first_view, extract(epoch FROM one.first_view),
                                     extract(epoch FROM one.first_view)) = 1) AS by_microseconds
FROM whole, per_user one WHERE one.id < 40 AND one.first_view IS NOT NULL;

SELECT bool_and(#hll_minhash_members(tally, amount, amount) = 1) AS large_amounts
FROM (SELECT hll_minhash_tally_agg(i, 1740787200000.01 + i) FROM generate_series(1, 50) i) t (tally),
     LATERAL (SELECT 1740787200000.01 + generate_series(1, 50)) a (amount);

SELECT #hll_minhash_members(views, at_least => 3) = (SELECT count(*) FROM per_user WHERE views >= 3)
         AS three_or_more,
       #hll_minhash_members(views, 2.0000001) = #hll_minhash_members(views, 3) AS just_above_two,
       #hll_minhash_members(views, 3, 2) AS backwards
FROM whole;

SELECT a.members = e.members AND total = e.sum::float8 AND abs(mean / e.avg - 1) < 1e-15
       AND (total_lower, total_upper, mean_lower, mean_upper) = (total, total, mean, mean) AS exact
FROM whole,
     LATERAL (SELECT true, * FROM hll_minhash_amounts(spend) UNION ALL
              SELECT false, * FROM hll_minhash_amounts(spend, reached)) a (everyone),
     LATERAL (SELECT count(*) AS members, sum(spend), avg(spend) FROM per_user
              WHERE everyone OR is_reached) e;

-- Minima can add up to more than any one amount may be.
SELECT total FROM hll_minhash_amounts(
  (SELECT hll_minhash_tally_min_agg(i, 8e29) FROM generate_series(1, 1000) i), pg_temp.ids(1, 500));

SELECT count(*) AS fractions,
       bool_and(estimate = e.amount::float8 AND (lower, upper) = (estimate, estimate)) AS exact
FROM whole, (SELECT array_agg(i / 20.0::float8) FROM generate_series(0, 20) i) f (fractions),
     LATERAL (SELECT true, * FROM hll_minhash_quantiles(spend, fractions) UNION ALL
              SELECT false, * FROM hll_minhash_quantiles(spend, fractions, reached)) q (everyone),
     LATERAL (SELECT percentile_disc(fraction) WITHIN GROUP (ORDER BY spend) FROM per_user
              WHERE everyone OR is_reached) e (amount);

SELECT h.*, (SELECT count(*) FROM per_user
             WHERE is_reached AND width_bucket(spend, '{0, 19.99, 19.99, 60}') = bucket) AS exact
FROM whole, hll_minhash_histogram(spend, '{0, 19.99, 19.99, 60}', reached) h;
SELECT h.*, (SELECT count(*) FROM per_user WHERE width_bucket(views, '{3}') = bucket) AS exact
FROM whole, hll_minhash_histogram(views, '{3}') h;

-- Each limit but the first is some user's very delay.
SELECT count(*) AS limits,
       bool_and(hll_minhash_followed_by(first_view, last_buy, round(extract(epoch FROM most)::numeric, 6))
                = (SELECT hll_minhash_add_agg(id) FROM per_user
                   WHERE last_buy > first_view AND (last_buy - first_view <= most) IS NOT FALSE))
         AS exact
FROM whole, (SELECT NULL UNION ALL
             SELECT last_buy - first_view FROM per_user WHERE last_buy > first_view AND id < 50) d (most);
SELECT #hll_minhash_followed_by(first_view, first_view) AS at_the_same_time FROM whole;

SELECT hll_minhash_weighted_jaccard(hll_minhash_tally_agg(id, abs(amount)) FILTER (WHERE bought),
                                    hll_minhash_tally_agg(id, abs(amount)) FILTER (WHERE NOT bought))
         AS weighted_jaccard,
       (SELECT (sum(least(a, b)) / sum(greatest(a, b)))::float8
        FROM (SELECT sum(abs(amount) * bought::integer), sum(abs(amount) * (NOT bought)::integer)
              FROM events GROUP BY id) AS users (a, b)) AS exact
FROM events;

-- SciPy's ttest_ind(variant, control, equal_var=False) gives these for the same users.
CREATE TEMP VIEW arms AS SELECT pg_temp.ids(1, 40) AS control, pg_temp.ids(41, 90) AS variant;
SET extra_float_digits = -7;
SELECT c.* FROM whole, arms, hll_minhash_compare_means(spend, control, variant) c;
SELECT c.* FROM whole, arms,
  hll_minhash_compare_rates(hll_minhash_members(views, 3), control, variant, 0.8) c;
RESET extra_float_digits;

-- There is no test without two members in each arm, or without variation.
SELECT c.* FROM whole,
  (VALUES (hll_minhash_empty(), pg_temp.ids(1, 9)), (pg_temp.ids(10, 10), pg_temp.ids(1, 9)),
          (pg_temp.ids(-9, -1), pg_temp.ids(1, 9))) AS arms (control, variant),
  hll_minhash_compare_rates(pg_temp.ids(1, 9), control, variant) c;

-- Arms that share members get a notice.
SELECT difference FROM hll_minhash_compare_rates(pg_temp.ids(1, 5), pg_temp.ids(1, 10), pg_temp.ids(8, 17));
SELECT p_value > 0 AS answered
FROM whole, hll_minhash_compare_means(spend, pg_temp.ids(1, 1000, 10, 256), pg_temp.ids(501, 1500, 10, 256));

-- So do ids of another type, which match nobody. A small audience may well match nobody by chance.
CREATE TEMP VIEW misfits AS SELECT hll_minhash_add_agg('user ' || id) AS named FROM per_user;
SELECT total FROM whole, misfits, hll_minhash_amounts(spend, named);
SELECT estimate FROM sampled, misfits, hll_minhash_quantiles(spend, '{0.5}', named);
SELECT variant_mean FROM whole, misfits, hll_minhash_compare_means(spend, reached, named);
SELECT control_rate FROM whole, misfits, hll_minhash_compare_rates(users, named, reached);
SELECT total FROM whole, hll_minhash_amounts(spend, pg_temp.ids(-99, -1));

-- Every mixture of forms has bounds, and they hold. A derived audience has the same members.
CREATE TEMP VIEW mixtures AS
SELECT tally || ' tally, ' || audience || ' audience' AS forms, views, spend, last_buy, among
FROM (SELECT 'exact', * FROM whole UNION ALL SELECT 'estimated', * FROM sampled) t (tally),
     (SELECT 'exact', reached FROM whole UNION ALL SELECT 'estimated', reached FROM sampled UNION ALL
      SELECT 'derived', reached & users FROM sampled) a (audience, among)
WHERE (tally, audience) <> ('exact', 'exact');

SELECT forms, a.members = #(hll_minhash_members(spend) & among) AS members,
       e.total BETWEEN a.total_lower AND a.total_upper AND a.total_upper < 2 * a.total_lower AS total,
       e.mean BETWEEN a.mean_lower AND a.mean_upper AND abs(a.mean * a.members / a.total - 1) < 1e-15 AS mean,
       e.time BETWEEN times.mean_lower AND times.mean_upper AS mean_of_maxima,
       e.median BETWEEN q.lower AND q.upper AND q.upper < 2 * q.lower AS median,
       e.often BETWEEN h.lower AND h.upper AND h.upper < 2 * h.lower AS bucket
FROM mixtures, hll_minhash_amounts(spend, among, 0.99) a, hll_minhash_amounts(last_buy, among, 0.99) times,
     hll_minhash_quantiles(spend, '{0.5}', among, 0.99) q, hll_minhash_histogram(views, '{3}', among, 0.99) h,
     (SELECT sum(spend) AS total, avg(spend) AS mean, avg(extract(epoch FROM last_buy)) AS time,
             percentile_disc(0.5) WITHIN GROUP (ORDER BY spend) AS median,
             count(*) FILTER (WHERE views >= 3) AS often
      FROM per_user WHERE is_reached) e
WHERE bucket = 1 ORDER BY forms COLLATE "C";

-- A range or an order keeps the sample of just those members, so it combines as any sketch does.
SELECT (hll_minhash_info(part)).form, #truth BETWEEN lower AND upper AS holds,
       hll_minhash_sample_keys(part) = hll_minhash_sample_keys(part & truth)
         AND cardinality(hll_minhash_sample_keys((truth & part) - part)) = 0 AS has_no_stranger
FROM whole w, sampled s,
     LATERAL (VALUES (hll_minhash_members(s.views, 3), hll_minhash_members(w.views, 3)),
                     (hll_minhash_followed_by(s.first_view, w.last_buy, 864000),
                      hll_minhash_followed_by(w.first_view, w.last_buy, 864000))) v (part, truth),
     hll_minhash_bounds(part, 0.99);

-- A sample cannot bound the least or the greatest amount from outside.
SELECT fraction, lower = '-Infinity' AS no_lower, upper = 'Infinity' AS no_upper
FROM sampled, hll_minhash_quantiles(spend, '{0, 0.5, NULL, 1}');

-- The weighted index is exact where one tally lies within the other, and says when it is a guess.
SELECT hll_minhash_weighted_jaccard(views, views) AS same,
       round(hll_minhash_weighted_jaccard(views, views || views)::numeric, 12) AS doubled
FROM sampled;
SELECT hll_minhash_weighted_jaccard(hll_minhash_tally_agg(i, 1, 4, 16),
                                    hll_minhash_tally_agg(i + 900, 1, 4, 16)) < 0.5 AS is_small
FROM generate_series(1, 1000) i;

-- With k = 0 a tally still knows its total and its mean.
SELECT total = e.sum::float8 AND total_lower = total_upper AS total,
       e.avg BETWEEN mean_lower AND mean_upper AS mean
FROM unsampled, hll_minhash_amounts(spend), (SELECT sum(spend), avg(spend) FROM per_user) e;
SELECT call, left(pg_temp.error_of('SELECT hll_minhash_' || call || ' FROM unsampled, arms'), 60)
FROM unnest(ARRAY['members(views, 3)', 'amounts(spend, control)', 'amounts(first_view)',
  'quantiles(spend, ''{0.5}'')', 'histogram(spend, ''{1}'')', 'followed_by(first_view, last_buy)',
  'weighted_jaccard(views, views)', 'compare_means(spend, control, variant)',
  'compare_rates(control, users, variant)']) call;

-- A huge refund that is not sampled shows only in the total. The bounds allow for it on either side.
SELECT refunded, NOT hll_minhash_in_sample(hll_minhash_members(spend), refunded) AS unsampled,
       truth BETWEEN total_lower AND total_upper AS holds
FROM (SELECT refunded, hll_minhash_tally_agg(id, amount) AS spend,
             hll_minhash_add_agg(id) FILTER (WHERE id > 10000) AS audience,
             sum(amount) FILTER (WHERE id > 10000) AS truth
      FROM unnest('{1, 99999}'::integer[]) refunded, generate_series(1, 100000) id,
           LATERAL (SELECT CASE id WHEN refunded THEN -950000 ELSE 5 + id % 11 END AS amount) amounts
      GROUP BY 1) sets,
     hll_minhash_amounts(spend, audience) ORDER BY 1;

-- Nobody, and NULL. An omitted audience is everyone, but a NULL one gives NULL.
CREATE TEMP VIEW nobody AS
SELECT hll_minhash_tally_agg(1, NULL::integer) AS no_rows, NULL::hll_minhash_tally AS missing,
       hll_minhash_empty() AS no_one;
SELECT a.* FROM sampled, nobody,
  LATERAL (SELECT * FROM hll_minhash_amounts(no_rows) UNION ALL
           SELECT * FROM hll_minhash_amounts(no_rows, reached) UNION ALL
           SELECT * FROM hll_minhash_amounts(spend, no_one) UNION ALL
           SELECT * FROM hll_minhash_amounts(spend, NULL)) a;
SELECT q.*, h.* FROM sampled, nobody, hll_minhash_quantiles(spend, '{0.5}', no_one) q,
  hll_minhash_histogram(no_rows, '{}') h;
SELECT #hll_minhash_members(no_rows, 1) AS members, #hll_minhash_followed_by(no_rows, spend) AS followed,
       hll_minhash_weighted_jaccard(no_rows, no_rows) AS both_empty,
       hll_minhash_weighted_jaccard(no_rows, views) AS one_empty,
       num_nonnulls(hll_minhash_members(missing), hll_minhash_followed_by(spend, missing),
                    hll_minhash_weighted_jaccard(missing, views),
                    hll_minhash_compare_means(spend, NULL, users)) AS not_null,
       (SELECT count(*) FROM hll_minhash_quantiles(spend, '{0.5}', NULL))
         + (SELECT count(*) FROM hll_minhash_histogram(spend, '{1}', NULL)) AS rows
FROM sampled, nobody;

SELECT pg_temp.error_of('SELECT hll_minhash_' || call || ' FROM whole')
FROM unnest(ARRAY['members(spend, ''NaN'')', 'members(spend, at_most => ''NaN'')',
  'followed_by(first_view, last_buy, -1)', 'followed_by(first_view, last_buy, ''NaN'')',
  'quantiles(spend, ''{90}'')', 'quantiles(spend, ''{NaN}'')', 'histogram(spend, ''{2, 1}'')',
  'histogram(spend, ''{NaN}'')', 'histogram(spend, ''{1, NULL}'')', 'amounts(spend, users, 95)',
  'compare_rates(users, users, users, 0)', 'weighted_jaccard(views, spend)']) call;
