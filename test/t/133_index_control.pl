# A build shows its progress, all work on the index can be cancelled, and rescans leak no memory.
use strict;
use warnings;

use Search qw(index_is_sound);
use Sql    qw(query load_module set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'control', settings => [ 'jit = off', 'synchronize_seqscans = off' ] );
load_module( $server, 'backend_probe' );
set_up( $server, 'search' );

# The build waits at row 201 for a lock that another session holds.
query( $server, <<~'SQL' );
    CREATE TABLE slow AS SELECT id, any_set(id) AS users FROM generate_series(1, 300) id;
    CREATE FUNCTION pausing(id integer, users hll_minhash) RETURNS hll_minhash
      IMMUTABLE LANGUAGE plpgsql AS $$
    BEGIN
      IF id = 201 THEN PERFORM pg_advisory_xact_lock(1); END IF;
      RETURN users;
    END $$
    SQL
my ( $holder, $builder ) = map { $server->background_psql('postgres') } 1, 2;
$holder->query_safe('SELECT pg_advisory_lock(1)');
$builder->query_until( qr/begun/,
    "\\echo begun\nCREATE INDEX ON slow USING hll_minhash (pausing(id, users));\n" );
$server->poll_query_until( 'postgres', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted' )
  or BAIL_OUT('the build does not reach the lock');
is( query( $server, <<~'SQL' ), 'building index: loading sketches|200|t', 'a build shows progress' );
    SELECT phase, tuples_done, blocks_done BETWEEN 1 AND blocks_total - 1
    FROM pg_stat_progress_create_index
    SQL
$_->quit for $holder, $builder;

# No row has a sample, so a search has to read them all. Each command takes far longer than the
# timer that cancels it, and the server's statistics show that it stopped before the end.
query( $server, <<~'SQL' );
    CREATE TABLE large AS
      SELECT id, users
      FROM (SELECT hll_minhash_add_agg(i, 16, 0) AS users FROM generate_series(1, 100000) i) s,
           generate_series(1, 2000) id;
    CREATE INDEX large_search ON large USING hll_minhash (users);
    CREATE FUNCTION rows_before_cancel(command text) RETURNS bigint LANGUAGE plpgsql AS $$
    DECLARE
      toast_index oid = (SELECT indexrelid FROM pg_index JOIN pg_class c ON indrelid = reltoastrelid
                         WHERE c.oid = 'large'::regclass);
    BEGIN
      EXECUTE cancelling_soon(command);
      RAISE 'not cancelled';
    EXCEPTION WHEN query_canceled THEN
      RETURN pg_stat_get_xact_numscans(toast_index);
    END $$
    SQL
my %commands = (
    build  => 'CREATE INDEX ON large USING hll_minhash (users)',
    search => 'SELECT id FROM large ORDER BY users <#> (
                 SELECT hll_minhash_add_agg(-i) FROM generate_series(1, 100) i) LIMIT 1',
);
for my $name ( sort keys %commands ) {
    cmp_ok( query( $server, 'SELECT rows_before_cancel(:\'command\')', command => $commands{$name} ),
        '<', 2000, "a $name is cancelled midway" );
}

# With these settings VACUUM sleeps for each page of the index, which would take over a minute.
query( $server, 'CALL add_sets(3000); VACUUM sets' );
my $vacuum = $server->background_psql( 'postgres', on_error_stop => 0 );
$vacuum->query_until( qr/begun/, <<~'SQL' );
    SET vacuum_cost_delay = 100;
    SET vacuum_cost_limit = 1;
    \echo begun
    VACUUM sets;
    SQL
$server->poll_query_until( 'postgres', <<~'SQL' ) or BAIL_OUT('VACUUM does not reach the index');
    SELECT pg_cancel_backend(pid) FROM pg_stat_progress_vacuum WHERE phase = 'cleaning up indexes'
    SQL
$vacuum->query('SELECT');
like( $vacuum->{stderr}, qr/canceling statement.*index "sets_search"/s, 'VACUUM is cancelled' );
$vacuum->quit;
index_is_sound( $server, 'after that' );

# Each search holds some 200 kB, so 200 that were never freed would take 40 MB.
is( query( $server, <<~'SQL' ), 't', 'a rescan frees the search before it' );
    SELECT max(used) - min(used) < 2000000
    FROM (SELECT (SELECT heap_in_use() FROM sets ORDER BY users <%> any_set(seed) LIMIT 1) AS used
          FROM generate_series(1, 200) seed WHERE #any_set(seed) > 0 OFFSET 1) searches
    SQL

done_testing();
