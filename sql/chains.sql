-- A long chain of ||, & and - keeps no operands, and gives what its steps give one by one.
\i sql/include/helpers.sql
\pset null NULL
SET client_min_messages = warning;
CREATE TABLE sets AS SELECT ARRAY[
  pg_temp.ids(1, 20000), pg_temp.ids(1, 100), pg_temp.ids(50, 8000), pg_temp.ids(10001, 40000),
  pg_temp.ids(1, 9000, 10, 256), pg_temp.ids(1, 20000) - pg_temp.ids(1, 5000), hll_minhash_empty(),
  pg_temp.ids(1, 30000)] AS s;

-- Each chain takes twelve of the sets and NULL in some order. Its steps' results go through bytea.
CREATE FUNCTION pg_temp.agrees(seed integer) RETURNS boolean LANGUAGE plpgsql SET jit = off AS $$
DECLARE
  chain text = format('s[%s]', 1 + seed % 8);
  steps text = chain;
  symbol text;
  operand text;
  shape text;
  agrees boolean;
BEGIN
  FOR i IN 1..11 LOOP
    symbol = (ARRAY['||', '||', '&', '-'])[1 + (hashint4(seed * 100 + i) & 3)];
    operand = format('s[%s]', 1 + abs(hashint4(seed * 100 + i + 20) % CASE symbol WHEN '||' THEN 9 ELSE 6 END));
    shape = CASE WHEN hashint4(seed * 100 + i + 40) & 3 = 0 THEN '(%3$s %2$s %1$s)' ELSE '(%s %s %s)' END;
    chain = format(shape, chain, symbol, operand);
    steps = format(shape, steps, symbol, operand) || '::bytea::hll_minhash';
  END LOOP;
  EXECUTE format('SELECT (%1$s, #%1$s) = (%2$s, #%2$s) FROM sets', chain, steps) INTO agrees;
  RETURN agrees;
END $$;
SELECT count(*) FILTER (WHERE pg_temp.agrees(seed)) AS of_60 FROM generate_series(1, 60) AS seed;

CREATE TABLE runs AS
SELECT pg_temp.ids(1, 100) AS a, pg_temp.ids(91, 200) AS b, pg_temp.ids(191, 300) AS c, NULL::hll_minhash AS none;
SELECT #(a || b || none || c || a || none || b) AS is_300, #(((a || b || c) - a - c) & b) AS is_90,
       (a & b & a & b & none) IS NULL AS is_null
FROM runs;

-- What is refused stays refused.
SELECT left(pg_temp.error_of('SELECT s[1] - s[2] - s[3] - s[2] - hll_minhash_fold(s[4], 9, 0) FROM sets'), 5);

-- A variable keeps its value, however often it is read and whatever is made from it.
CREATE FUNCTION pg_temp.counts(a hll_minhash, b hll_minhash, c hll_minhash) RETURNS float8[]
  LANGUAGE plpgsql AS $$
DECLARE
  pair hll_minhash = a || b;
  chain hll_minhash = a || b || a || b || c;
  rest hll_minhash = (NULL || chain) - pair - a - b - pair;
BEGIN
  FOR i IN 1..3 LOOP
    chain = chain || pair || chain || a || rest;
  END LOOP;
  RETURN ARRAY[#pair, #pair, #chain, #(chain || NULL), #chain, #rest];
END $$;
SELECT pg_temp.counts(a, b, c) AS twice_200_thrice_300_and_100 FROM runs;
CREATE FUNCTION pg_temp.twice(x hll_minhash) RETURNS float8 LANGUAGE sql SET jit = off AS 'SELECT (#x) + (#x)';
SELECT pg_temp.twice(a || b) AS is_400, pg_temp.twice(a || b || a || b || c) AS is_600 FROM runs;

-- The server gives one result to a function several times: for each grouping set, or each element.
CREATE FUNCTION pg_temp.add_size(sum float8, s hll_minhash) RETURNS float8 LANGUAGE plpgsql
  AS 'BEGIN RETURN sum + #s; END';
CREATE AGGREGATE pg_temp.sizes(hll_minhash) (SFUNC = pg_temp.add_size, STYPE = float8, INITCOND = 0);
CREATE AGGREGATE pg_temp.united(hll_minhash) (SFUNC = hll_minhash_union, STYPE = hll_minhash);
SELECT pg_temp.sizes(a || b) AS is_200, #pg_temp.united(a || b || a || b || c) AS is_300 FROM runs GROUP BY ROLLUP (a, b);
CREATE FUNCTION pg_temp.has_size(s hll_minhash, size integer) RETURNS boolean LANGUAGE plpgsql
  AS 'BEGIN RETURN #s = size; END';
CREATE OPERATOR pg_temp.=== (LEFTARG = hll_minhash, RIGHTARG = integer, FUNCTION = pg_temp.has_size);
SELECT (a || b) OPERATOR(pg_temp.===) ANY ('{1, 2, 200}') AS has_200 FROM runs;

-- An update that adds nothing writes nothing out of line.
CREATE TABLE total AS SELECT pg_temp.ids(1, 20000) AS users;
UPDATE total SET users = users || a || b || c || a || b FROM runs RETURNING pg_relation_size(
  (SELECT reltoastrelid FROM pg_class WHERE oid = 'total'::regclass)) < 1.5 * pg_column_size(users) AS one_copy;
DROP TABLE sets, runs, total;
