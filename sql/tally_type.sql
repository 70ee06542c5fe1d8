-- The ways into and out of hll_minhash_tally.
\i sql/include/helpers.sql
CREATE TABLE forms AS
SELECT name, t FROM (VALUES ('empty', 0, 8192), ('exact', 10, 8192), ('estimated', 20000, 8192),
                            ('no sample', 20000, 0)) AS sizes (name, members, k),
     LATERAL (SELECT hll_minhash_tally_agg(id, id % 100 * 0.25, 14, k) FROM generate_series(1, members) id)
       AS built (t);
SELECT t FROM forms WHERE name = 'empty';
SELECT name, format_version, form, p, k, samples, kind, hll_minhash_total(t),
       bytes = octet_length(t::bytea) AS bytes, t::text::hll_minhash_tally = t AS text,
       t::bytea::hll_minhash_tally = t AS bytea, hll_minhash_tally_send(t) = t::bytea AS sent
FROM forms, hll_minhash_tally_info(t);

-- One member, hash 1, with an amount of 1, and that with one rule of the format broken.
SELECT hll_minhash_tally_agg(1::bigint::hll_minhash_hashval);
\set sketch 4801000e00200000010000000100000000000000
SELECT pg_temp.error_of(format('SELECT %L::hll_minhash_tally', '\x' || replace(input, ' ', ''))) AS bad_bytes
FROM unnest(ARRAY[
  '', '5402', '54010314000000', '540100ff00000000',
  '54010014000000 80897a' || :'sketch' || '80897a 0200 00',
  '54010014000000 80897a' || :'sketch' || '80897a 02',
  '54010014000000 8089fa00' || :'sketch' || '80897a 0200',
  '54010014000000 82897a' || :'sketch' || '80897a 0200',
  '54010114000000 80897a' || :'sketch' || '80897a 0200',
  '54010014000000 80897a' || :'sketch' || 'c0843d 0400',
  '54010014000000 80897a' || :'sketch' || '00 0200',
  '54010014000000 80897a' || :'sketch' || '80897a 0001 01',
  '54010014000000 80897a' || :'sketch' || '80897a 0201 00',
  '54010114000000 00' || :'sketch' || '80897a ffffffffffffffffffffffffffffff01 00',
  '5401010c000000 00 4801000e0020000000000000',
  '5401000c000000 00 480100150020000000000000']) AS input;

-- Neither type is taken for the other.
SELECT pg_temp.error_of(format('SELECT %s::%s::%s FROM forms', value, way, type)) AS miscast
FROM (VALUES ('t', 'hll_minhash'), ('hll_minhash_members(t)', 'hll_minhash_tally')) AS casts (value, type),
     unnest('{text, bytea}'::text[]) AS way;

-- COPY's text format reads the \x and two digits that psql prints as one letter.
CREATE TABLE copied (s hll_minhash, t hll_minhash_tally);
\set SHOW_CONTEXT never
COPY copied (s) FROM STDIN;
\x4801000e00200000010000004ac405fbb7034400
\.
COPY copied (t) FROM STDIN;
\x5401000c000000004801000e0020000000000000
\.
COPY copied FROM STDIN (FORMAT csv);
\x4801000e00200000010000004ac405fbb7034400,\x5401000c000000004801000e0020000000000000
\.
SELECT #s, hll_minhash_total(t) FROM copied;

-- The modifier folds, as hll_minhash_tally_fold does.
CREATE TABLE small (t hll_minhash_tally(8, 64));
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'small'::regclass AND attnum = 1;
INSERT INTO small SELECT t FROM forms WHERE name = 'estimated';
SELECT small.t = direct AS on_insert, hll_minhash_tally_fold(forms.t, 8, 64) = direct AS by_fold,
       hll_minhash_tally_in(forms.t::text::cstring, 0, hll_minhash_tally_typmod_in('{8, 64}')) = direct AS on_input
FROM small, forms,
     (SELECT hll_minhash_tally_agg(id, id % 100 * 0.25, 8, 64) FROM generate_series(1, 20000) id) AS built (direct)
WHERE name = 'estimated';
SELECT (hll_minhash_tally_info(t::hll_minhash_tally(20, 100000))).k FROM forms WHERE name = 'exact';
SELECT pg_temp.error_of(statement) FROM unnest(ARRAY[
  'SELECT t::hll_minhash_tally(14) FROM small', 'SELECT NULL::hll_minhash_tally(1, 2, 3)',
  'SELECT hll_minhash_tally_fold(t, 8, NULL) FROM small']) AS statement;

-- Equality, sorting and hashing go by the bytes.
INSERT INTO forms TABLE forms;
SET enable_sort = off;
SELECT count(*) FROM (SELECT DISTINCT t FROM forms) AS hashed;
RESET enable_sort;
SELECT count(DISTINCT t) FROM forms;
SELECT count(*) FILTER (WHERE a.t = b.t) AS eq, count(*) FILTER (WHERE a.t <> b.t) AS ne,
       count(*) FILTER (WHERE a.t < b.t) AS lt, count(*) FILTER (WHERE a.t <= b.t) AS le,
       count(*) FILTER (WHERE a.t > b.t) AS gt, count(*) FILTER (WHERE a.t >= b.t) AS ge
FROM forms a, forms b;
DROP TABLE forms, copied, small;

-- Sizes, for counts and for prices of up to $2,000.
SELECT members, pg_column_size(hll_minhash_tally_agg(id, 1 + id % 20)) <= most_for_counts AS counts,
       pg_column_size(hll_minhash_tally_agg(id, id * 7919 % 200000 * 0.01)) <= most_for_prices AS prices
FROM (VALUES (10, 149, 149), (20000, 52000, 64000)) AS sizes (members, most_for_counts, most_for_prices),
     generate_series(1, members) id
GROUP BY members, most_for_counts, most_for_prices ORDER BY 1;
