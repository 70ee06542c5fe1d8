# A database's owner, who is no superuser, installs the extension. It gives that role no new rights,
# and no way to hand the C code a state that it cannot take.
use strict;
use warnings;

use Sql qw(query error_of set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'owner', settings => ['jit = off'] );
query( $server, <<~'SQL' );
    DROP EXTENSION hll_minhash;
    CREATE ROLE owner LOGIN;
    CREATE ROLE guest LOGIN;
    ALTER DATABASE postgres OWNER TO owner
    SQL

sub is_refused {
    my ( $sql, $sqlstate ) = @_;
    return like( error_of( $server, $sql ), qr/\A$sqlstate:/, "refused: $sql" );
}

{
    local $ENV{PGUSER} = 'guest';
    is_refused( 'CREATE EXTENSION hll_minhash', '42501' );
}
local $ENV{PGUSER} = 'owner';

# The install script runs as a superuser. These have names that it uses, and fail if they are run.
query( $server, <<~'SQL' );
    CREATE FUNCTION planted() RETURNS boolean LANGUAGE plpgsql AS
      $$ BEGIN RAISE 'a planted object ran as %', current_user; END $$;
    CREATE FUNCTION format(text, text) RETURNS text LANGUAGE sql AS 'SELECT planted()::text';
    CREATE FUNCTION format(text, text, text) RETURNS text LANGUAGE sql AS 'SELECT planted()::text';
    CREATE FUNCTION hll_minhash_add_step(anyelement, bigint) RETURNS anyelement
      LANGUAGE sql AS 'SELECT $1 WHERE planted()';
    CREATE FUNCTION hll_minhash_union(anyelement, anyelement) RETURNS anyelement
      LANGUAGE sql AS 'SELECT $1 WHERE planted()';
    CREATE DOMAIN public.text AS varchar CHECK (planted());
    CREATE DOMAIN public.uuid AS varchar CHECK (planted());
    CREATE DOMAIN public.bytea AS varchar CHECK (planted());
    CREATE DOMAIN public.pg_node_tree AS varchar CHECK (planted());
    SQL

for my $namesake (
    'FUNCTION hll_minhash_required_p(float8, float8) RETURNS integer LANGUAGE sql AS $$SELECT 1$$',
    'DOMAIN hll_minhash_state AS bytea',
    'TABLE hll_minhash ()',
  )
{
    like(
        error_of( $server, "BEGIN; CREATE $namesake; CREATE EXTENSION hll_minhash" ),
        qr/\A427(?:10|23): .* already exists/,
        "the script does not adopt the owner's $namesake"
    );
}

is( error_of( $server, <<~'SQL' ), q{}, 'the owner installs it, and runs nothing planted' );
    CREATE DOMAIN pg_temp.text AS varchar CHECK (planted());
    CREATE DOMAIN pg_temp.bytea AS varchar CHECK (planted());
    SET search_path = public, pg_catalog;
    CREATE EXTENSION hll_minhash
    SQL
like(
    error_of( $server, q{SELECT format('%s', 'x'::pg_catalog.text)} ),
    qr/a planted object ran/,
    'as an unqualified call would have'
);
query( $server, 'DROP FUNCTION format(text, text), format(text, text, text)' );
set_up( $server, qw(members specimens outcome) );

is( query( $server, <<~'SQL' ), q{}, q{no member is the owner's, or uses what is} );
    WITH owned AS (SELECT classid, objid FROM pg_shdepend WHERE refobjid = 'owner'::regrole)
    SELECT description FROM members JOIN owned USING (classid, objid)
    UNION ALL
    SELECT description FROM members JOIN pg_depend d USING (classid, objid)
    WHERE (refclassid, refobjid) IN (TABLE owned) AND deptype <> 'e'
      AND refclassid <> 'pg_namespace'::regclass
    SQL
is( query( $server, <<~'SQL' ), 'f|f|f|{c,internal}', 'no function has rights or resolves names' );
    SELECT bool_or(prosecdef), bool_or(proleakproof), bool_or(proconfig IS NOT NULL),
           array_agg(DISTINCT lanname)
    FROM member_functions JOIN pg_language l ON l.oid = prolang
    SQL

is_refused( $_, '42501' )
  for 'ALTER FUNCTION hll_minhash_cardinality CALLED ON NULL INPUT',
  'ALTER TYPE hll_minhash_state SET (STORAGE = extended)',
  'CREATE CAST (bytea AS hll_minhash_state) WITHOUT FUNCTION',
  'CREATE DOMAIN raw AS bytea; CREATE CAST (raw AS hll_minhash) WITHOUT FUNCTION';
is_refused( 'CREATE AGGREGATE a(hll_minhash) (SFUNC = hll_minhash_union_enter, STYPE = internal)',
    '42P13' );

# A stored state is an aggregate's working memory, which a step must never change in place.
query( $server, <<~'SQL' );
    CREATE AGGREGATE state_of(hll_minhash) (
      SFUNC = hll_minhash_union_step, STYPE = hll_minhash_state
    );
    CREATE AGGREGATE merged(hll_minhash_state) (
      SFUNC = hll_minhash_union_combine, STYPE = hll_minhash_state,
      FINALFUNC = hll_minhash_state_final
    );
    CREATE TABLE states (pad "char" DEFAULT 'x', name text, state hll_minhash_state);
    INSERT INTO states (name, state)
      SELECT name, state_of(sketch) FROM specimens WHERE coalesce(length(sketch::bytea), 0) < 1000
      GROUP BY name;
    CREATE TABLE states_before AS SELECT name, state::text, ARRAY[state] AS boxed FROM states
    SQL
is( query( $server, <<~'SQL' ), 't', 'stored states merge as their sketches do' );
    SELECT bool_and((SELECT merged(s) FROM (VALUES (a.state), (b.boxed[1])) v(s))
                    = (SELECT hll_minhash_union_agg(sketch) FROM specimens
                      WHERE name IN (a.name, b.name)))
    FROM states a, states_before b WHERE a.name <> b.name AND 'no sample' NOT IN (a.name, b.name)
    SQL
is_refused( "SELECT $_ FROM states", '0A000' )
  for 'hll_minhash_add_step(state, 1)', 'hll_minhash_union_combine(state, state)',
  'sum(length(hll_minhash_union_step(state, hll_minhash_empty())::text))',
  'hll_minhash_intersection_final(ARRAY[hll_minhash_empty()])';
is_refused( 'ALTER TABLE states ALTER state SET STORAGE extended',             '0A000' );
is_refused( q{INSERT INTO states (state) SELECT state_of(sketch_of(1, 9000))}, '54000' );
is_refused( "SELECT '$_'::hll_minhash_state",                                  '22P03' )
  for '\x', '\x530100', '\x5301ff', '\x530101ffffffff', '\x' . '01' x 64;

# Runs the queries, and passes if none meets a fault and some answer.
sub all_are_clean {
    my ( $queries, $name ) = @_;
    return is( query( $server, <<~"SQL" ), 't|', $name );
        WITH tried AS MATERIALIZED (SELECT call, outcome_of(call) AS outcome
          FROM ($queries) q(call))
        SELECT bool_or(outcome = 'answer'),
          min(call || outcome) FILTER (WHERE outcome LIKE 'FAULT%')
        FROM tried
        SQL
}

# Every step that fits, from every stored state. A step also serves as the final function.
query( $server, <<~'SQL' );
    CREATE TABLE home_made AS
      SELECT 'home_made_' || row_number() OVER () AS name, step, input, source, final, state
      FROM (VALUES ('add_step', 'integer', '(n) %s FROM generate_series(1, 300) n'),
                   ('add_step', 'numeric', '(n / 2.0) %s FROM generate_series(1, 300) n'),
                   ('add_step', 'text, integer, integer', '(name, 4, 16) %s FROM specimens'),
                   ('union_step', 'hll_minhash',
                    '(sketch) %s FROM specimens WHERE name LIKE ''%%ed'''),
                   ('add_combine', 'hll_minhash_state', '(state) %s FROM states'),
                   ('union_combine', 'hll_minhash_state',
                    '(state) %s FROM states WHERE name < ''n''')
           ) s(step, input, source),
           states_before, LATERAL (VALUES ('state_final'), (step || ', FINALFUNC_EXTRA')) f(final);
    SELECT format('CREATE AGGREGATE %s(%s) (SFUNC = hll_minhash_%s, FINALFUNC = hll_minhash_%s,
                   STYPE = hll_minhash_state, INITCOND = %L)', name, input, step, final, state)
    FROM home_made \gexec
    SQL
all_are_clean( <<~'SQL', 'home-made aggregates with odd initial states' );
    SELECT 'SELECT ' || name || format(source, frame)
    FROM home_made, unnest(ARRAY['', 'OVER (ROWS 1 PRECEDING)']) frame
    SQL
query( $server, <<~'SQL' );
    CREATE AGGREGATE ordered(hll_minhash_state ORDER BY hll_minhash) (
      SFUNC = hll_minhash_union_step, STYPE = hll_minhash_state,
      FINALFUNC = hll_minhash_union_combine
    );
    CREATE AGGREGATE moving(hll_minhash_state) (
      SFUNC = hll_minhash_union_combine, STYPE = hll_minhash_state,
      MSFUNC = hll_minhash_union_combine, MSTYPE = hll_minhash_state,
      MINVFUNC = hll_minhash_add_combine
    );
    CREATE AGGREGATE folding(hll_minhash) (SFUNC = hll_minhash_difference, STYPE = hll_minhash)
    SQL
all_are_clean( <<~'SQL', 'ordered-set, moving and folding aggregates of the same parts' );
    SELECT format(query, name) FROM states, unnest(ARRAY[
      'SELECT ordered((SELECT state FROM states WHERE name = %L))
       WITHIN GROUP (ORDER BY sketch_of(1, 500, 6, 32))',
      'SELECT moving(state) OVER (ROWS 1 PRECEDING) FROM states, generate_series(1, 3)
       WHERE name = %L',
      'SELECT folding(sketch) FROM specimens WHERE name >= %L']) query
    SQL
is( query( $server, <<~'SQL' ), 't', 'the stored states are as they were' );
    SELECT bool_and(s.state::text = b.state AND boxed[1]::text = b.state)
    FROM states s JOIN states_before b USING (name)
    SQL

# A strict step with no initial condition takes its first row as the state, whatever it holds. The
# parts include those of a real state, which no other function returns.
query( $server, <<~'SQL' );
    CREATE AGGREGATE parts_of(hll_minhash) (
      SFUNC = hll_minhash_intersection_step, STYPE = hll_minhash[], INITCOND = '{}'
    );
    CREATE TABLE parts AS
      SELECT sketch FROM specimens
        WHERE name IN ('empty', 'one value', 'small derived', 'no sample')
      UNION SELECT unnest(parts_of(sketch_of(1, 100 * n, 4, 16))) FROM generate_series(1, 3) n;
    CREATE TABLE arrays AS
      WITH RECURSIVE lists(list) AS (
        SELECT '{}'::hll_minhash[]
        UNION ALL SELECT list || ARRAY[sketch] FROM lists, parts WHERE cardinality(list) < 4
      )
      SELECT list FROM lists
      UNION ALL SELECT array_fill(sketch, shape) FROM (TABLE parts UNION ALL SELECT NULL) p,
        (VALUES ('{1}'::integer[]), ('{2, 2}'), ('{16}'), ('{17}')) s(shape);
    SELECT format('CREATE AGGREGATE %1$s_of(hll_minhash[]) (STYPE = hll_minhash[],
                   SFUNC = hll_minhash_%1$s_combine, FINALFUNC = hll_minhash_%1$s_final)', name)
    FROM unnest('{intersection, jaccard}'::text[]) name \gexec
    SQL
all_are_clean(
    <<~"SQL", "any array as the state of the $_ aggregate" ) for qw(intersection jaccard);
    SELECT format('SELECT ${_}_of(%L) FROM generate_series(1, %s)', list, n)
    FROM arrays, generate_series(1, 2) n
    SQL
all_are_clean( <<~'SQL', 'the parts of a state as ordinary operands' );
    SELECT format('SELECT hll_minhash_%s(%L::hll_minhash, %L::hll_minhash)',
                  name, a.sketch, b.sketch)
    FROM parts a, parts b,
         unnest('{union, intersection, intersection_cardinality, difference, jaccard, containment,
                  overlap, intersection_methods}'::text[]) name
    SQL

is( error_of( $server, 'SET client_min_messages = error; DROP EXTENSION hll_minhash CASCADE' ),
    q{}, 'the owner removes it' );
is( error_of( $server, <<~'SQL' ), q{}, 'an update runs nothing planted either' );
    CREATE EXTENSION hll_minhash VERSION '1.0.0';
    CREATE FUNCTION planted(oid, regprocedure) RETURNS boolean LANGUAGE sql AS 'SELECT planted()';
    CREATE OPERATOR = (LEFTARG = oid, RIGHTARG = regprocedure, FUNCTION = planted);
    CREATE FUNCTION planted(regproc, regprocedure) RETURNS boolean LANGUAGE sql AS 'SELECT planted()';
    CREATE OPERATOR = (LEFTARG = regproc, RIGHTARG = regprocedure, FUNCTION = planted);
    SET search_path = public, pg_catalog;
    ALTER EXTENSION hll_minhash UPDATE
    SQL

done_testing();
