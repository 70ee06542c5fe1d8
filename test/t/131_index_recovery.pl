# The index survives a crash, reaches a standby, and comes back from a dump.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Search qw(index_is_sound workload);
use Sql    qw(query set_up);
use Test::More;
use TestServer qw(start_server);

# Replay compares each page that it makes with the primary's. The standby waits for its queries.
my $primary = start_server(
    'primary',
    init     => { allows_streaming => 1 },
    settings => [
        'wal_consistency_checking = generic',
        'max_standby_streaming_delay = -1',
        'log_statement = none',
        'wal_keep_size = 1GB',
    ]
);
set_up( $primary, 'search' );
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup( $primary, 'base', has_streaming => 1 );
$standby->start;

query( $primary, <<~'SQL' );
    CALL add_sets(400);
    REINDEX INDEX sets_search;
    CREATE UNLOGGED TABLE scratch AS TABLE sets;
    CREATE INDEX ON scratch USING hll_minhash (users) WITH (optimism = 100)
    SQL
$primary->wait_for_catchup($standby);
index_is_sound( $standby, 'on a standby' );

sub takes_rows_again {
    my ( $server, $when ) = @_;
    is( query( $server, q{SELECT checked_search(1, 'scratch')} ),
        '0', "$when, an unlogged index is empty" );
    query( $server, 'CALL add_sets(100); INSERT INTO scratch TABLE sets' );
    index_is_sound( $server, "$when and more inserts into $_", $_ ) for qw(sets scratch);
    return;
}

my $output = q{};
my $load   = IPC::Run::start( workload( $primary, '--transactions=1000000' ), '>&', \$output );
$primary->poll_query_until( 'postgres', 'SELECT last_value > 700 FROM ids' )
  or BAIL_OUT('pgbench makes no progress');
my $searches = 'SELECT count(checked_search(i)) FROM generate_series(1, 3) i';
is( query( $standby, $searches ), '3', 'the standby searches while it replays changes' ) for 1 .. 4;

$primary->stop('immediate');
ok( !$load->finish, 'a crash ends the load' );
unlike( $output, qr/ERROR/, 'which had met no error' );
$primary->start;
index_is_sound( $primary, 'after the crash' );
takes_rows_again( $primary, 'after the crash' );

query( $primary, 'VACUUM sets' );
$primary->wait_for_catchup($standby);
index_is_sound( $standby, 'when the standby has caught up' );
is( query( $standby, 'SELECT checked_search(1)' ), query( $primary, 'SELECT count(*) FROM sets' ),
    'it has the rows of the primary' );
$standby->promote;
takes_rows_again( $standby, 'after promotion' );
$standby->stop;

my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump';
$primary->command_ok( [ qw(pg_dump --format=custom), "--file=$dump", 'postgres' ], 'dump' );
$primary->safe_psql( 'template1', 'DROP DATABASE postgres; CREATE DATABASE postgres' );
$primary->command_ok( [ qw(pg_restore --exit-on-error --dbname=postgres), $dump ], 'restore' );
index_is_sound( $primary, 'after a restore' );

# At this level a new index is not logged, but written out when its transaction commits.
$primary->append_conf( 'postgresql.conf',
    "wal_level = minimal\nmax_wal_senders = 0\nwal_skip_threshold = 0" );
$primary->restart;
query( $primary, 'BEGIN; REINDEX INDEX sets_search; CALL add_sets(100); COMMIT; CALL add_sets(50)' );
$primary->stop('immediate');
$primary->start;
index_is_sound( $primary, 'after a crash with minimal WAL' );

done_testing();
