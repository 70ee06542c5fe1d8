# Every function and aggregate in the catalog is declared by the rules, and meets ordinary, NULL
# and extreme arguments with an answer or a clean error.
use strict;
use warnings;

use Sql qw(query set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'signatures', settings => ['jit = off'] );
set_up( $server, qw(specimens arguments members outcome) );

sub finds_none {
    my ( $sql, $name ) = @_;
    return is( query( $server, "$sql LIMIT 20" ), q{}, $name );
}

my $functions = 'SELECT signature FROM member_functions WHERE';
finds_none( "$functions provolatile <> 'i' OR proparallel <> 's'",
    'all are IMMUTABLE, PARALLEL SAFE' );
finds_none( "$functions coalesce(cardinality(proargnames), 0) < pronargs OR '' = ANY (proargnames)",
    'all arguments have names' );
finds_none( <<~'SQL', 'all objects have comments' );
    SELECT description FROM members m
    WHERE NOT EXISTS (SELECT FROM pg_description WHERE classoid = classid AND objoid = objid)
      AND NOT EXISTS (SELECT FROM pg_type t WHERE classid = t.tableoid AND objid = typarray)
    SQL

query( $server, <<~'SQL' );
    CREATE TABLE parameters AS
      SELECT signature, place, type::regtype,
             CASE WHEN provariadic <> 0 AND place = pronargs THEN 'VARIADIC ' ELSE '' END AS prefix,
             coalesce((SELECT sql FROM ordinary_by_name WHERE name = proargnames[place]),
                      (SELECT sql FROM arguments a WHERE a.type = u.type ORDER BY rank LIMIT 1))
                        AS ordinary
      FROM member_functions, unnest(proargtypes) WITH ORDINALITY u(type, place)
    SQL
finds_none( 'SELECT type FROM parameters WHERE ordinary IS NULL',
    'each type has arguments to try' );

# Each pair of parameters takes every pair of arguments, while the others stay ordinary. A function
# that only an aggregate may call gets one argument at a time, and the pairs through its aggregate.
query( $server, <<~'SQL' );
    CREATE FUNCTION flaw_in(answer hll_minhash_tally) RETURNS text LANGUAGE plpgsql AS $$
    BEGIN
      RETURN flaw_in(hll_minhash_members(answer::bytea::hll_minhash_tally));
    EXCEPTION WHEN OTHERS THEN
      RETURN SQLERRM;
    END $$;

    CREATE TABLE calls AS
      WITH lists AS (
        SELECT DISTINCT signature, (
          SELECT string_agg(prefix || CASE place WHEN x.place THEN a.sql WHEN y.place THEN b.sql
                                                 ELSE ordinary END, ', ' ORDER BY place)
          FROM parameters p WHERE p.signature = x.signature) AS list
        FROM parameters x JOIN parameters y USING (signature)
          JOIN arguments a ON a.type = x.type JOIN arguments b ON b.type = y.type
        WHERE x.place = y.place AND a.rank = b.rank
           OR x.place < y.place AND signature::text !~ '_(add|min|max|sum)_step|_enter|_leave'
      )
      SELECT signature, call, outcome_of(call) AS outcome
      FROM lists JOIN member_functions USING (signature), format(
        CASE WHEN prokind = 'a' THEN 'SELECT %s(%s) FROM generate_series(1, 2)'
             WHEN prorettype = 'cstring'::regtype THEN 'SELECT length(textin(%s(%s)))'
             WHEN prorettype = 'internal'::regtype THEN 'SELECT num_nulls(%s(%s))'
             WHEN proname = 'hll_minhash_negative_intersection' THEN 'SELECT 0 - %s(%s)'
             ELSE 'SELECT %s(%s)' END, proname, list) call
    SQL
note query( $server, <<~'SQL' );
    SELECT left(outcome, 14), count(*), count(DISTINCT signature) FROM calls GROUP BY 1 ORDER BY 1
    SQL

finds_none( "$functions signature NOT IN (SELECT signature FROM calls)", 'all were called' );

# Newer servers do not even resolve a call that takes "internal". COPY and windows reach those.
finds_none( <<~'SQL', 'no call meets a fault' );
    SELECT call, outcome FROM calls
    WHERE outcome LIKE 'FAULT%'
      AND NOT (outcome LIKE 'FAULT: 42883%' AND signature::text ~ '[(]internal')
    SQL

# Otherwise an early refusal could hide the rest of a function from this test.
finds_none( <<~"SQL", 'all have answered, unless SQL cannot rightly call them' );
    $functions signature NOT IN (SELECT signature FROM calls WHERE outcome = 'answer')
      AND signature NOT IN (SELECT signature FROM calls WHERE outcome LIKE '%outside an aggregate')
      AND signature NOT IN (SELECT signature FROM parameters WHERE type::text ~ '^(internal|pg_)')
      AND (signature::text <> 'hll_minhash_from_hll(anyelement)' OR to_regtype('hll') IS NOT NULL)
    SQL

# The steps, which refuse a direct call, meet every mixture of forms here.
query( $server, <<~'SQL' );
    CREATE TABLE mixtures AS
      WITH small AS (SELECT name FROM specimens WHERE coalesce(length(sketch::bytea), 0) < 1000)
      SELECT call, outcome_of(call) AS outcome
      FROM member_functions, small a, small b, small c,
           unnest(ARRAY['', 'OVER (ROWS 1 PRECEDING)']) frame,
           format('SELECT %s(%s specimen(name)) %s FROM unnest(%L::text[]) name', proname,
                  repeat('''label'',', pronargs - 1), frame, ARRAY[a.name, b.name, c.name]) call
      WHERE prokind = 'a' AND proargtypes[pronargs - 1] = 'hll_minhash'::regtype
    SQL
finds_none( q{SELECT * FROM mixtures WHERE outcome !~ '^(answer|null|refused: .* sample)'},
    'aggregates take any three sketches, or ask for a sample' );
cmp_ok( query( $server, q{SELECT avg((outcome = 'answer')::integer) FROM mixtures} ),
    '>', 0.5, 'and mostly answer' );

done_testing();
