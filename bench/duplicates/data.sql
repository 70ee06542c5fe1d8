-- The tables of the benchmark. It has loaded Debian's packages (name, description) before this.

CREATE EXTENSION hll_minhash;

CREATE UNLOGGED TABLE descriptions AS
SELECT row_number() OVER (ORDER BY name)::integer AS id,
       hll_minhash_shingles(description) AS sketch
FROM packages;

ALTER TABLE descriptions ADD PRIMARY KEY (id);

-- Texts of two descriptions taken at random, and five shingles that each has to itself. Rows 1, 11,
-- 21 and so on take the same two descriptions as the row before.
CREATE FUNCTION texts_of(count integer) RETURNS TABLE (id integer, sketch hll_minhash)
LANGUAGE sql STABLE AS $$
  SELECT n, hll_minhash_add_array(a.sketch || b.sketch, own)
  FROM (SELECT n, ARRAY[5 * n, 5 * n + 1, 5 * n + 2, 5 * n + 3, 5 * n + 4] AS own,
               CASE WHEN n % 10 = 1 THEN n - 1 ELSE n END AS draw,
               (SELECT max(id) FROM descriptions) AS choices
        FROM generate_series(0, count - 1) AS n) AS drawn
  JOIN descriptions a ON a.id = 1 + (hashint4extended(draw, 1) >> 1 & 2147483647) % choices
  JOIN descriptions b ON b.id = 1 + (hashint4extended(draw, 2) >> 1 & 2147483647) % choices
$$;
