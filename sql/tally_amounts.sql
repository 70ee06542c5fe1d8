-- From a value of each type to a tally's amount.
\i sql/include/helpers.sql
CREATE FUNCTION pg_temp.amount(value anyelement) RETURNS numeric LANGUAGE sql
  AS 'SELECT hll_minhash_total(hll_minhash_tally_agg(1, $1))';

SELECT pg_temp.amount((-32768)::smallint) AS smallint, pg_temp.amount(2147483647) AS integer,
       pg_temp.amount(-9223372036854775808) AS bigint, pg_temp.amount(199.99::real) AS real,
       pg_temp.amount(0.1::float8 + 0.2) AS float8, pg_temp.amount(5::information_schema.cardinal_number) AS domain,
       pg_temp.amount(1e30 - 0.000001) AS largest, pg_temp.amount(1e-16000) AS tiny,
       pg_temp.amount(round(-2.5, 100)) AS long_header;

-- Numbers round as round(number, 6) does, and a float is the number that it prints as.
SET extra_float_digits = 1;
SELECT count(*), count(*) FILTER (WHERE pg_temp.amount(x) = round(x, 6)) AS numeric,
       count(*) FILTER (WHERE pg_temp.amount(x::float8) = round(x::float8::text::numeric, 6)) AS float8,
       count(*) FILTER (WHERE pg_temp.amount(x::real) = round(x::real::text::numeric, 6)) AS real
FROM unnest('{0, 1, -5, 15, 49, -99999995, 1234565, 4999999999999999, -12345678901234565}'::numeric[]) digits,
     generate_series(-18, 0) exponent, LATERAL (SELECT digits * ('1e' || exponent)::numeric) AS number (x)
WHERE abs(x) < 1e7;
SELECT pg_temp.amount(1.5e29::float8) AS float8, pg_temp.amount(-1234567890123.4565::float8) AS digits,
       pg_temp.amount(3e20::real) AS real;

-- Times are their epochs, whatever the time zone.
SET timezone = 'Asia/Tokyo';
SELECT pg_temp.amount(date '1969-12-31') AS date, pg_temp.amount(timestamp '2001-09-09 01:46:40.000001') AS timestamp,
       pg_temp.amount(timestamptz '1970-01-01 09:00:01') AS timestamptz,
       pg_temp.amount(timestamp '294276-12-31 00:00') AS latest;
SELECT length, pg_temp.amount(length), pg_temp.amount(length) = extract(epoch FROM length) AS is_epoch
FROM unnest('{1.5 s, 1 day, 14 months, -13 months 2 days -3 s, 178000000 years}'::interval[]) AS length;

-- An untyped amount is a number. An untyped value is text, and never a hash.
PREPARE untyped AS SELECT hll_minhash_total(hll_minhash_tally_agg(1, $1));
EXECUTE untyped('2.50');
SELECT hll_minhash_total(hll_minhash_tally_agg(1, '-3')) AS literal, hll_minhash_total(hll_minhash_tally_agg(1, NULL)) AS of_null,
       hll_minhash_tally_agg('ann', 1.5) = hll_minhash_tally_agg('ann'::text, 1.5) AS as_text;
SELECT pg_temp.error_of('PREPARE refused AS SELECT hll_minhash_tally_agg($1, 1.5)');

SELECT amount, pg_temp.error_of(format('SELECT hll_minhash_tally_min_agg(1, %s)', amount)) FROM unnest(ARRAY[
  $$'NaN'::numeric$$, $$'NaN'::real$$, $$'-Infinity'::float8$$, $$'infinity'::date$$, $$'-infinity'::timestamptz$$,
  '1e30', '-(1e30 - 0.0000005)', '1e100000', '1e308::float8', 'true', 'NULL::money', $$'ten'$$]) AS amount;
SELECT left(pg_temp.error_of('SELECT hll_minhash_tally_agg(NULL::json, 1)'), 38);

-- A total is SQL's sum, far past 64 bits. The limit is on the magnitudes, so the order cannot matter.
SELECT hll_minhash_total(hll_minhash_tally_agg(id % 9000, amount)) = sum(amount) AS is_sum, sum(amount)
FROM generate_series(1, 30000) id, LATERAL (SELECT 9223372036854775807 - id) AS large (amount);
SELECT pg_temp.error_of(format('SELECT hll_minhash_tally_agg(1, x ORDER BY %s) FROM unnest(''{4e29, -4e29, 4e29}''::numeric[]) x', way))
FROM unnest('{x, -x}'::text[]) AS way;
SELECT pg_temp.error_of('SELECT t || t FROM (SELECT hll_minhash_tally_agg(1, 5e29) AS t) AS one');
