-- The true answer to each recipe, by SQL that uses no sketch. test/t/080_doc_examples.pl runs each
-- query after its page, and matches the columns by name.

-- README.md: From events to an overlap
SELECT count(*) FILTER (WHERE in_b) AS estimate, count(*) AS spring_sale
FROM (SELECT bool_or(campaign = 'newsletter') AS in_b FROM events
      GROUP BY user_id HAVING bool_or(campaign = 'spring sale')) AS a;

-- docs/cookbook.md: Which union to use
SELECT campaign, count(*) AS users, count(*) AS precise
FROM people, unnest(campaigns || NULL::text) AS campaign GROUP BY 1 ORDER BY 1;

-- docs/rollups.md: With a trigger
SELECT day, country, count(DISTINCT user_id) AS users FROM before_erasure WHERE user_id <> 4
GROUP BY 1, 2 ORDER BY 1, 2;

-- docs/rollups.md: With a scheduled job
SELECT day, country, count(DISTINCT user_id) AS users FROM before_erasure GROUP BY 1, 2 ORDER BY 1, 2;

-- docs/rollups.md: Disk for a year
CREATE UNLOGGED TABLE year (LIKE daily INCLUDING ALL);
INSERT INTO year SELECT day + later, campaign, step, users FROM daily, generate_series(1, 365) AS later
WHERE day = '2026-01-31';
SELECT pg_total_relation_size('year') / 1024.0 ^ 2 AS megabytes_a_year;

-- docs/activity.md: DAU, WAU and MAU
SELECT day, count(*) FILTER (WHERE latest = day) AS dau, count(*) FILTER (WHERE latest > day - 7) AS wau,
       count(*) FILTER (WHERE latest > day - 30) AS mau
FROM unnest('{2026-01-30, 2026-01-31}'::date[]) AS day, people,
     LATERAL (SELECT max(came) AS latest FROM unnest(days) AS came WHERE came <= day) AS visits
GROUP BY 1 ORDER BY 1;

-- docs/activity.md: Retention
SELECT days[1] AS cohort, count(*) AS size, days_later,
       100 * avg((days[1] + days_later = ANY (days))::integer) AS percent
FROM people, unnest('{1, 7}'::integer[]) AS days_later
WHERE days[1] IN ('2026-01-02', '2026-01-20') GROUP BY 1, 3 ORDER BY 1, 3;

-- docs/activity.md: Churn
SELECT count(*) AS estimate FROM people WHERE '2026-01-15' >= ALL (days);

-- docs/activity.md: Days active out of 28
SELECT times AS days, count(*) AS at_least
FROM (SELECT (SELECT count(*) FROM unnest(days) AS day WHERE day > '2026-01-03') AS active FROM people) AS users
JOIN unnest('{1, 10}'::integer[]) AS times ON active >= times GROUP BY 1 ORDER BY 1;

-- docs/activity.md: A funnel
SELECT path[step] AS label, count(*) AS estimate,
       100.0 * count(*) / lag(count(*)) OVER (ORDER BY step) AS percent
FROM people, CAST('{visit, cart, buy}' AS text[]) AS path, generate_series(1, 3) AS step
WHERE steps @> path[:step] GROUP BY step, 1 ORDER BY step;

-- docs/activity.md: A funnel over any attempt
SELECT count(DISTINCT user_id) AS estimate FROM events AS visit JOIN events AS buy USING (user_id)
WHERE visit.step = 'visit' AND buy.step = 'buy' AND buy.day - visit.day BETWEEN 1 AND 3;

-- docs/activity.md: A funnel for each day
SELECT day, label, (SELECT count(DISTINCT user_id) FROM events WHERE (day, step) = (days.day, label)) AS estimate
FROM unnest('{2026-01-31, 2026-02-01}'::date[]) AS days (day), unnest('{visit, buy}'::text[]) AS label
ORDER BY 1, 2 DESC;

-- docs/audiences.md: An audience from a formula
SELECT count(*) AS estimate FROM people
WHERE campaigns && '{email, video}' AND campaigns @> '{social}' AND NOT campaigns @> '{search}';

-- docs/audiences.md: An audience from a formula
SELECT count(*) AS users FROM people WHERE campaigns = '{email, video}';

-- docs/audiences.md: The overlap with an outside list
SELECT count(*) AS in_both FROM people JOIN crm ON crm.user_id = people.user_id::text;

-- docs/audiences.md: Every pair
SELECT label_a, 100 * avg((campaigns @> '{email}')::integer) AS email,
       100 * avg((campaigns @> '{search}')::integer) AS search,
       100 * avg((campaigns @> '{social}')::integer) AS social,
       100 * avg((campaigns @> '{video}')::integer) AS video
FROM people, unnest(campaigns) AS label_a GROUP BY 1 ORDER BY 1;

-- docs/audiences.md: Every pair
SELECT count(*) AS intersection FROM people WHERE campaigns @> '{search, social}';

-- docs/audiences.md: A Venn table
SELECT campaigns AS members, count(*) AS estimate FROM people WHERE cardinality(campaigns) = 1
GROUP BY 1 ORDER BY 1;

-- docs/audiences.md: The campaigns that add most
WITH RECURSIVE steps (taken, label, added) AS (
  SELECT '{}'::text[], NULL::text, NULL::bigint
  UNION ALL
  SELECT taken || best.label, best.*
  FROM steps, LATERAL (SELECT label, count(*) FROM people, unnest(campaigns) AS label
                       WHERE NOT campaigns && taken GROUP BY 1 ORDER BY 2 DESC LIMIT 1) AS best
  WHERE cardinality(taken) < 3
)
SELECT label, sum(added) OVER (ORDER BY taken) AS reach, added FROM steps WHERE added > 0 ORDER BY taken;

-- docs/ranking.md: Make the target exact
SELECT name, 100 * avg((user_id % 10 = 0)::integer) AS percent FROM members GROUP BY 1 ORDER BY 2 DESC LIMIT 2;

-- docs/tallies.md: Revenue for an audience
CREATE VIEW searchers AS SELECT * FROM people WHERE campaigns @> '{search}' AND NOT campaigns @> '{video}';
SELECT count(spent) AS buyers, sum(spent) AS total, avg(spent) AS per_buyer FROM searchers;

-- docs/tallies.md: Reach at three times or more
SELECT campaign, count(*) AS users
FROM (SELECT campaign FROM events WHERE step = 'visit' GROUP BY campaign, user_id HAVING count(*) >= 3) AS often
GROUP BY 1 ORDER BY 1;

-- docs/tallies.md: Median spend
SELECT fraction, percentile_disc(fraction) WITHIN GROUP (ORDER BY spent) AS estimate
FROM searchers, unnest('{0.5, 0.9}'::float8[]) AS fraction GROUP BY fraction ORDER BY fraction;

-- docs/tallies.md: Cohorts from first seen
SELECT date_trunc('week', days[1])::date AS week, count(*) AS users, sum(spent) AS total
FROM people WHERE days[1] BETWEEN '2026-01-12' AND '2026-01-25' GROUP BY 1 ORDER BY 1;

-- docs/tallies.md: A funnel in order, with a time limit
SELECT count(*) AS estimate
FROM (SELECT min(seen_at) FILTER (WHERE step = 'buy') - min(seen_at) FILTER (WHERE step = 'visit') AS wait
      FROM events GROUP BY user_id) AS firsts
WHERE wait > '0' AND wait <= '3 days';

-- docs/tallies.md: An A/B test
WITH arms AS (
  SELECT user_id % 2 AS arm, avg(coalesce(spent, 0)) AS mean, variance(coalesce(spent, 0)) / count(*) AS variance
  FROM people GROUP BY 1
)
SELECT a.mean AS control, b.mean AS variant, round(gain - margin, 2) AS gain_from,
       round(gain + margin, 2) AS gain_to, abs(gain) > margin AS differs
FROM arms AS a, arms AS b,
     LATERAL (SELECT b.mean - a.mean AS gain, 1.96 * sqrt(a.variance + b.variance) AS margin) AS test
WHERE (a.arm, b.arm) = (0, 1);

-- docs/tallies.md: Joining the sample back to a table
SELECT sum(events) AS events FROM searchers;
