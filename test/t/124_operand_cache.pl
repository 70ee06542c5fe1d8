# The operands that a call keeps last no longer than its statement.
use strict;
use warnings;

use PostgreSQL::Test::Utils qw(system_or_bail);
use Sql                     qw(query);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'cache', settings => ['autovacuum = off'] );
query( $server, <<~'SQL' );
    CREATE FUNCTION ids(low integer) RETURNS hll_minhash LANGUAGE sql AS
      'SELECT hll_minhash_add_agg(id) FROM generate_series(low, low + 999) id';
    CREATE TABLE sets (name text, users hll_minhash);
    INSERT INTO sets VALUES ('fixed', ids(1));
    INSERT INTO sets VALUES ('changing', ids(1));
    CREATE VIEW pair AS SELECT a.users AS a, b.users AS b FROM sets a, sets b
      WHERE (a.name, b.name) = ('fixed', 'changing');
    CREATE FUNCTION similarity(a hll_minhash, b hll_minhash) RETURNS float8 LANGUAGE plpgsql AS
      'BEGIN RETURN a % b; END';
    SQL

# Setting the counter back stands in for its wrapping round.
my $toast    = query( $server, q{SELECT reltoastrelid::regclass FROM pg_class WHERE relname = 'sets'} );
my $last_oid = "SELECT max(chunk_id::bigint) FROM $toast";
my $oid      = query( $server, $last_oid );
$server->stop;
system_or_bail( 'pg_resetwal', '--next-oid' => $oid, $server->data_dir );
$server->start;

my $other_session = q{psql --no-psqlrc --quiet "} . $server->connstr('postgres') . q{"};
my $sites = q{SELECT count(*) FROM pg_backend_memory_contexts WHERE name ~ '^hll_minhash call'};
my ( $before, $after, $new_oid ) = split /\n/x, query( $server, <<~"SQL" );
    BEGIN;
    SELECT similarity(a, b) FROM pair;
    \\! $other_session -c "DELETE FROM sets WHERE name = 'changing'" -c "VACUUM (TRUNCATE off) sets" -c "INSERT INTO sets VALUES ('changing', ids(5001))"
    SELECT similarity(a, b) FROM pair;
    $last_oid;
    SQL
is( $new_oid, $oid, 'another value has the same TOAST pointer' );
is( $before,  1,    'the first value equals the fixed one' );
is( $after,   0,    'and the second shares nothing with it' );

SKIP: {
    skip 'this server does not list its memory contexts', 3
      if query( $server, 'SHOW server_version_num' ) < 140_000;
    is( query( $server, <<~"SQL" ), "0|1\n0", 'the memory is freed when the statement ends' );
        BEGIN;
        SELECT s, ($sites AND s IS NOT NULL) FROM (SELECT similarity(a, b) AS s FROM pair OFFSET 0) x;
        $sites;
        SQL

    # The server keeps the left side's result for each row of the subquery, until it has seen them all.
    query( $server, <<~'SQL' );
        CREATE FUNCTION caches(boolean) RETURNS bigint LANGUAGE sql AS
          $$ SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'hll_minhash operands' $$;
        CREATE SEQUENCE turns
        SQL
    my $rows = 'SELECT generate_series(1, 200)';
    for my $operand ( 'b', q{ids(nextval('turns')::integer)} ) {
        is( query( $server, "SELECT caches((a & $operand) IS NULL) < ALL (SELECT 3 FROM ($rows) r) FROM pair" ),
            't', "results that are kept do not each keep a cache, for a & $operand" );
    }
}

done_testing();
