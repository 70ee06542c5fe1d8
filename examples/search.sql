-- A step of the demo: a search among thousands of audiences, made from the data of ad_events.sql.

\pset footer off
\set ECHO none

\echo '== Search: which of 5,000 sites have the audience most like that of site 100? =='
\echo

-- Each user has a home site, and strays to the few after it.
CREATE UNLOGGED TABLE visits AS
SELECT (user_id + floor(8 * random() ^ 2)::integer) % 5000 AS site, user_id FROM events;

CREATE TABLE sites AS SELECT site, hll_minhash_add_agg(user_id) AS users FROM visits GROUP BY site;
ANALYZE sites;

\set ECHO queries
CREATE INDEX ON sites USING hll_minhash (users);

\echo
\timing on
SELECT site, round((users % wanted)::numeric, 4) AS jaccard
FROM (SELECT users AS wanted FROM sites WHERE site = 100) AS query,
     LATERAL (SELECT * FROM sites WHERE site <> 100 ORDER BY users <%> wanted LIMIT 4) AS nearest;
\timing off
\set ECHO none

\echo
\echo 'The same from the visits, by exact SQL:'
\echo
\timing on
WITH wanted AS (SELECT DISTINCT user_id FROM visits WHERE site = 100)
SELECT site, round(count(wanted) / (count(*) - count(wanted) + (SELECT count(*) FROM wanted))::numeric,
                   4) AS jaccard
FROM (SELECT DISTINCT site, user_id FROM visits WHERE site <> 100) AS audiences
     LEFT JOIN wanted USING (user_id)
GROUP BY site ORDER BY 2 DESC LIMIT 4;
\timing off
\echo
