-- Two weeks of made-up ad events and purchases, and their daily rollups into sketches and tallies.
-- psql --set=events=N changes the size.

\if :{?events}
\else
    \set events 3000000
\endif

CREATE EXTENSION IF NOT EXISTS hll_minhash;

\echo Making :events ad events...

SELECT setseed(0.42) \gset

-- Users follow Zipf's law with exponent 2/3, which the cube of a uniform number gives: a few are
-- seen thousands of times, and most once. Each has a favourite segment, and strays to those next
-- to it in the list.
CREATE UNLOGGED TABLE events AS
WITH visit AS (
    SELECT date '2025-03-01' + floor(14 * random())::integer AS day,
           ceil(:events * random() ^ 3)::bigint AS user_id,
           round(2.2 * (random() - random()))::integer AS stray
    FROM generate_series(1, :events)
)
SELECT day,
       (ARRAY['news', 'finance', 'autos', 'sports', 'gaming', 'fashion', 'food', 'travel'])
           [1 + (8 + floor(8 * (user_id % 101 / 101::float8) ^ 2)::integer + stray) % 8] AS segment,
       user_id
FROM visit;

-- One event in ten leads to a purchase. Most are small, and a few are very large.
CREATE UNLOGGED TABLE purchases AS
SELECT day, user_id, round((5 / sqrt(1 - random()))::numeric, 2) AS amount
FROM events WHERE random() < 0.1;

ANALYZE events, purchases;

\echo Rolling them up into sketches (who) and tallies (who, and how much)...
\echo
\set ECHO queries
\timing on

CREATE TABLE daily AS
SELECT day, segment, hll_minhash_add_agg(user_id) AS users
FROM events
GROUP BY day, segment;

CREATE TABLE daily_views AS
SELECT day, segment, hll_minhash_tally_agg(user_id) AS views FROM events GROUP BY day, segment;

CREATE TABLE daily_spend AS
SELECT day, hll_minhash_tally_agg(user_id, amount) AS spend FROM purchases GROUP BY day;

\timing off
\echo

CREATE FUNCTION audience(name text) RETURNS hll_minhash STABLE LANGUAGE sql
AS 'SELECT hll_minhash_union_agg(users) FROM daily WHERE segment = name';

\set ECHO none
\echo

SELECT "table", rows, pg_size_pretty(pg_table_size("table")) AS size
FROM (VALUES ('events', (SELECT count(*) FROM events)),
             ('purchases', (SELECT count(*) FROM purchases)),
             ('daily', (SELECT count(*) FROM daily)),
             ('daily_views', (SELECT count(*) FROM daily_views)),
             ('daily_spend', (SELECT count(*) FROM daily_spend))) AS tables ("table", rows);
