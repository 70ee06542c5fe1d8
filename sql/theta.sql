-- Theta sketches that Apache DataSketches wrote for our inputs: its C++ library, 5.3, with its own
-- estimates, and its Java library, 9.
\i sql/include/helpers.sql
\pset tuples_only on
CREATE TEMP TABLE cpp (name text, holds text, seed integer, entries integer, estimate float8, bytes bytea);
CREATE TEMP TABLE java (name text, seed bigint, bytes bytea);
\copy cpp FROM 'test/fixtures/theta/cpp.tsv'
\copy java FROM 'test/fixtures/theta/java.tsv'
CREATE TEMP VIEW imports AS SELECT name, hll_minhash_from_theta(bytes, seed) AS sketch FROM cpp;
CREATE FUNCTION pg_temp.import(wanted text) RETURNS hll_minhash LANGUAGE sql
  AS 'SELECT sketch FROM imports WHERE name = wanted';
CREATE FUNCTION pg_temp.built(low integer, high integer) RETURNS hll_minhash LANGUAGE sql
  AS 'SELECT hll_minhash_add_agg(hll_minhash_theta_hash(id)) FROM generate_series(low, high) id';

-- An import keeps every entry, and counts what DataSketches counts.
SELECT name, form, p, k, samples = entries, b.estimate = round(cpp.estimate), lower, upper
FROM cpp, hll_minhash_from_theta(bytes, seed) sketch, hll_minhash_info(sketch), hll_minhash_bounds(sketch) b;

-- Order and compression change nothing, nor do the serial versions 1 and 2, made here from 3.
SELECT string_agg(name, ', ' ORDER BY name) FROM imports GROUP BY sketch HAVING count(*) > 1 ORDER BY 1;
SELECT hll_minhash_from_theta(set_byte(bytes, 1, 2)) = hll_minhash_from_theta(bytes),
       hll_minhash_from_theta(overlay(bytes PLACING '\x0301010000000000' FROM 1)) = hll_minhash_from_theta(bytes)
FROM cpp WHERE name = 'estimated';

-- An exact import is the sketch of its values' theta hashes, byte for byte.
SELECT pg_temp.import('empty') = hll_minhash_empty(), pg_temp.import('one') = pg_temp.built(1, 1),
       pg_temp.import('exact') = pg_temp.built(1, 100),
       pg_temp.import('other seed') = (SELECT hll_minhash_add_agg(hll_minhash_theta_hash(id, 12345))
                                       FROM generate_series(1, 100) id),
       pg_temp.import('strings') = (SELECT hll_minhash_add_agg(hll_minhash_theta_hash(word))
                                    FROM (SELECT U&'us\00e9r-' || generate_series(1, 50) UNION SELECT '') w(word));

-- So it is for each type that the Java library takes, with the empty values that it skips.
CREATE FUNCTION pg_temp.matches(wanted text, VARIADIC hashes hll_minhash_hashval[]) RETURNS boolean
  LANGUAGE sql AS 'SELECT hll_minhash_from_theta(bytes, seed) = hll_minhash_from_array(hashes)
                   FROM java WHERE name = wanted';
\set h hll_minhash_theta_hash
SELECT pg_temp.matches('empty', :h('')), pg_temp.matches('single', :h(0)),
       pg_temp.matches('long', :h(-1), :h(0::smallint), :h(42::bigint), :h(-9223372036854775808)),
       pg_temp.matches('double', :h('-0'::float8), :h(0::float8), :h(1::float8), :h(0.1::float8),
                       :h('NaN'::float8), :h(-'NaN'::float8), :h('-Infinity'::float8)),
       pg_temp.matches('float', :h(0.1::real), :h('NaN'::real), :h('-0'::real)),
       pg_temp.matches('string', :h(''), :h('a'), :h(U&'us\00e9r \+01F600 of more than sixteen bytes')),
       pg_temp.matches('bytes', :h(''::bytea), :h('\x00'::bytea), :h('\xff0203'::bytea)),
       pg_temp.matches('int array', :h('{}'::integer[]), :h(ARRAY[-1]), :h('[7:11]={1,2,3,4,5}'::integer[])),
       pg_temp.matches('long array', :h('{}'::bigint[]), :h('{-1}'::bigint[]), :h('{1,2,3}'::bigint[])),
       pg_temp.matches('long seed', :h(1, -1234567890123456789), :h(2, -1234567890123456789));

-- Every kind of string is its text, and a domain is its base type.
CREATE TYPE pg_temp.letter AS ENUM ('a');
CREATE DOMAIN pg_temp.weight AS real;
SELECT :h('a') = ALL (ARRAY[:h('a'::varchar), :h('a'::char(3)), :h('a'::name), :h('a'::"char"),
                            :h('a'::pg_temp.letter), :h('a'::bytea)]),
       :h(0.5::pg_temp.weight) = :h(0.5::float8), :h(1::float8) <> :h(1),
       :h(''::char(3)) IS NULL, :h(NULL::integer) IS NULL, :h(1, NULL) IS NULL;

-- Stored imports depend on these bits. The first is the entry of 'one', 0x05a186bdcb7df915, doubled,
-- with its parity as the last bit and its top bit flipped.
SELECT to_hex(:h(1)::bigint), md5(array_agg(key ORDER BY key)::text)
FROM unnest(hll_minhash_sample_keys(pg_temp.import('estimated'))) key;

-- 1 to 100,000 and 50,001 to 150,000 have 150,000 in all and 50,000 in common, whichever side is
-- built here. The two imports share the entries that DataSketches finds.
SELECT hll_minhash_sample_keys(pg_temp.import('estimated') & pg_temp.import('shifted')) =
       hll_minhash_sample_keys(pg_temp.import('intersection'));
SELECT 150000 BETWEEN u.lower AND u.upper, 50000 BETWEEN i.lower AND i.upper, 50000 BETWEEN d.lower AND d.upper
FROM (VALUES (pg_temp.import('estimated'), pg_temp.import('shifted')),
             (pg_temp.import('estimated'), pg_temp.built(50001, 150000)),
             (pg_temp.built(1, 100000), pg_temp.import('shifted'))) v(a, b),
     hll_minhash_bounds(a || b, 0.99) u, hll_minhash_bounds(a & b, 0.99) i, hll_minhash_bounds(a - b, 0.99) d;

-- An import lies wholly inside the theta hashes of its values, and shares nothing with their own.
SELECT theirs.estimate, reverse.estimate, ours.estimate
FROM pg_temp.import('estimated') import, pg_temp.built(1, 100000) built,
     hll_minhash_containment_bounds(import, built) theirs, hll_minhash_containment_bounds(built, import) reverse,
     hll_minhash_containment_bounds(import, pg_temp.ids(1, 100000)) ours;

-- Damage to a sketch: which one, and what to put at which offset.
SELECT fault, pg_temp.error_of(format('SELECT hll_minhash_from_theta(%L)', overlay(bytes PLACING put FROM at + 1)))
FROM (VALUES ('no preamble', 'exact', 0, '\x00'::bytea), ('long preamble', 'exact', 0, '\x04'),
             ('short version 1', 'exact', 1, '\x01'), ('version 0', 'exact', 1, '\x00'),
             ('version 5', 'exact', 1, '\x05'), ('no family', 'exact', 2, '\x63'),
             ('big-endian', 'exact', 5, '\x1b'), ('not compact', 'exact', 5, '\x12'),
             ('empty', 'exact', 5, '\x1e'), ('single', 'exact', 5, '\x3a'),
             ('ordered', 'exact unordered', 5, '\x1a'), ('low count', 'exact', 8, '\x63'),
             ('huge count', 'exact', 8, '\xffffffff'), ('entry 0', 'one', 8, '\x0000000000000000'),
             ('negative entry', 'one', 15, '\x80'), ('repeat', 'exact unordered', 24, '\x0a22dbb71c875f01'),
             ('theta 0', 'estimated', 16, '\x0000000000000000'), ('negative theta', 'estimated', 23, '\x80'),
             ('low theta', 'estimated compressed', 14, '\x64'), ('width 0', 'exact compressed', 3, '\x00'),
             ('width 64', 'exact compressed', 3, '\x40'), ('count size', 'exact compressed', 4, '\x05'),
             ('huge compressed count', 'exact compressed', 4, '\x041acc93ffffffff')) v(fault, name, at, put),
     LATERAL (SELECT bytes FROM cpp WHERE cpp.name = v.name) original
ORDER BY 1;

-- Another seed. An empty sketch suits any.
SELECT pg_temp.error_of(format('SELECT hll_minhash_from_theta(%L)', bytes)) FROM cpp WHERE name = 'other seed';
SELECT #hll_minhash_from_theta(bytes, 7) FROM cpp WHERE name = 'empty';

-- Every form of empty sketch that the readers of either library take.
SELECT name, hll_minhash_from_theta(decode(replace(image, ' ', ''), 'hex')) = hll_minhash_empty()
FROM (VALUES ('not marked', '01030300001acc93'), ('nor ordered', '01030300000a0000'),
             ('marked alone', '0103030000040000'), ('every flag', '0103030000ff0000'),
             ('padded', '01030300001e0000 0000000000000000'), ('no count', '03030300001ecc93'),
             ('count 0', '02030300001acc93 000000000000803f'),
             ('sampled up front', '03030300001ecc93 00000000cdcc4c3d 0000006866666606'),
             ('theta 0', '03030300001ecc93 0000000000000000 0000000000000000'),
             ('highest theta', '03030300001acc93 0000000000000000 ffffffffffffff7f'),
             ('updatable', 'c3030204020ccc93 000000000000803f ffffffffffffff7f' || repeat('00', 32)),
             ('version 1', '0301020000000000 0000000000000000 ffffffffffffff7f'),
             ('version 2', '010203000000cc93'), ('version 2, count 0', '020204000000cc93 0000000000000000'),
             ('version 4', '01040300001acc93'), ('version 4, count 0', '01040300011acc93 00'),
             ('version 4, marked', '02040300011ecc93 0000000000000001 00')) v(name, image);
-- These are not empty, whatever they are marked: entries were cut off, or follow.
SELECT pg_temp.error_of(format('SELECT hll_minhash_from_theta(%L)', bytes))
FROM unnest(ARRAY['\x01030300003acc93', '\x02030300001acc93', '\x02030300001ecc930100000000000000',
                  '\x01030300001ecc9315f97dcbbd86a105', '\x01040300011acc93']) bytes;

-- A sketch that was sampled up front is derived however few values it has, and fits a larger column
-- with its count and keys unchanged. Without that it lowers the k of a union, which gets a notice.
CREATE TEMP TABLE days (users hll_minhash(14, 32768));
INSERT INTO days VALUES (pg_temp.import('presampled'));
SELECT k, hll_minhash_bounds(users) = hll_minhash_bounds(pg_temp.import('presampled')),
       hll_minhash_sample_keys(users) = hll_minhash_sample_keys(pg_temp.import('presampled'))
FROM days, hll_minhash_info(users);
CREATE TEMP TABLE busy AS
SELECT hll_minhash_add_agg(hll_minhash_theta_hash(id), 14, 32768) AS users FROM generate_series(1, 300000) id;
SELECT k, samples FROM busy, hll_minhash_info(users || pg_temp.import('presampled'));
SELECT k, samples > 14000, 300000 BETWEEN lower AND upper
FROM busy, days, hll_minhash_info(busy.users || days.users), hll_minhash_bounds(busy.users || days.users);
-- No notice where the lower k still holds every key.
SELECT k, samples FROM hll_minhash_info(hll_minhash_fold(pg_temp.built(1, 100), 14, 32768) || pg_temp.import('presampled'));

-- A numeric hashes as the 64 bits of a signed or an unsigned integer.
SELECT :h(number) = :h(bits)
FROM (VALUES (0, 0), (42.000, 42), (-1, -1), (-9223372036854775808, -9223372036854775808), (1e18, 1000000000000000000),
             (9223372036854775807, 9223372036854775807), (9223372036854775808, -9223372036854775808),
             (18446744073709551615, -1)) v(number, wrapped), CAST(wrapped AS bigint) bits;
SELECT DISTINCT pg_temp.error_of(format('SELECT hll_minhash_theta_hash(%L::numeric)', number))
FROM unnest('{18446744073709551616, -9223372036854775809, 1.5, -0.5, 1.001, NaN, 1e1000}'::text[]) number;

-- Our own hash tells an unsigned id from the bigint with its bits. This cast makes them match.
SELECT #(hll_minhash_add_agg(id) & hll_minhash_add_agg(wrapped)),
       #(hll_minhash_add_agg(id) & hll_minhash_add_agg(CASE WHEN wrapped < 0 THEN wrapped + 18446744073709551616 ELSE wrapped END))
FROM generate_series(9223372036854773308, 9223372036854778307) id,
     CAST(id - CASE WHEN id > 9223372036854775807 THEN 18446744073709551616 ELSE 0 END AS bigint) wrapped;

-- Other kinds of sketch, and a sketch's text in place of its bytes.
SELECT name, pg_temp.error_of(format('SELECT hll_minhash_from_theta(%L)', bytes))
FROM (SELECT name, bytes FROM java WHERE name IN ('update', 'union', 'hll', 'cpc', 'tuple')
      UNION ALL VALUES ('redis', 'HYLL\001\000\000\000'::bytea), ('postgresql-hll', '\x118b7f'),
                       ('ours', hll_minhash_empty()::bytea), ('nothing', ''), ('base64', 'AQMDAAAezJM='),
                       ('hex', '01030300001ecc93'), ('marked', '\357\273\277AQMDAAAezJM='),
                       ('utf-16', '\xfffe410051004d00')) others
ORDER BY 1;

-- Types that DataSketches does not have.
SELECT pg_temp.error_of(format('SELECT hll_minhash_theta_hash(%s)', value))
FROM unnest(ARRAY['true', 'current_date', 'gen_random_uuid()', 'ROW(1)', 'hll_minhash_hash(1)',
                  $$'{a}'::text[]$$, 'ARRAY[1, NULL]', 'ARRAY[[1], [2]]']) value;
