# Tallies that are built in parts on other servers have the bytes that one server gives. Their
# aggregates keep to their memory, and can be cancelled.
use strict;
use warnings;

use Sql qw(query error_of load_module);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'tally_servers', settings => ['jit = off'] );
load_module( $server, $_ ) for qw(citus_mock backend_probe);

# Shards 0 and 3 are empty and shard 4 holds only NULLs. At the defaults, only shard 1 stays exact.
query( $server, <<~'SQL' );
    CREATE TABLE events AS
      SELECT shard, id, hll_minhash_hash(id) AS hash, (id * shard % 977 - 100) * 0.25 AS amount
      FROM (VALUES (1, 1, 50), (2, 30, 9000), (5, 6000, 15000)) s(shard, first, last),
           generate_series(first, last) id
      UNION ALL VALUES (4, NULL::integer, NULL::hll_minhash_hashval, NULL::numeric);
    CREATE TABLE rollups AS
      SELECT shard, hll_minhash_tally_agg(id, amount, 8 + shard, 512) AS tally
      FROM events WHERE shard <> 4 GROUP BY shard, id % 3
      UNION ALL VALUES (4, NULL::hll_minhash_tally)
    SQL

# As Citus runs an aggregate. Each shard has a query of its own, so that an empty one sends a state.
sub distributed {
    my ( $aggregate, $arguments, $rows, $binary ) = @_;
    return <<~"SQL";
        SELECT on_coordinator('hll_minhash_tally_$aggregate', $binary, state)
        FROM generate_series(0, 5) n,
             LATERAL (SELECT on_shard('hll_minhash_tally_$aggregate', $binary, $arguments) AS state
                      FROM $rows AND shard = n) s
        SQL
}

my $hashed = 'hll_minhash_hashval, numeric';
for my $case (
    [ 'agg(hll_minhash_hashval)',                      'hash',                'events' ],
    [ "agg($hashed)",                                  'hash, amount',        'events' ],
    [ "min_agg($hashed)",                              'hash, amount',        'events' ],
    [ "max_agg($hashed, integer, integer)",            'hash, amount, 8, 64', 'events' ],
    [ 'union_agg(hll_minhash_tally)',                  'tally',               'rollups' ],
    [ 'precise_union_agg(hll_minhash_tally)',          'tally',               'rollups' ],
    [ 'precise_union_agg(hll_minhash_tally, integer)', 'tally, 700',          'rollups' ],
  )
{
    my ( $aggregate, $arguments, $table ) = @{$case};
    my ($name) = $aggregate =~ /\A(\w+)/x;
    for my $rows ( map { "$table WHERE $_" } 'true', 'false', 'shard = 4', 'shard < 2' ) {
        my @results = map { distributed( $aggregate, $arguments, $rows, $_ ) } qw(false true);
        is( query( $server, <<~"SQL" ), 't|t', "$aggregate of $rows, by text and in binary" );
            SELECT ($results[0]) = direct, ($results[1]) = direct
            FROM (SELECT hll_minhash_tally_$name($arguments)::text AS direct FROM $rows) d
            SQL
    }
}

for my $case (
    [ 'agg(anyelement, anycompatible)', 'id, amount', qr/\A42P18: .*hll_minhash_hash/s ],
    [ "agg($hashed, integer, integer)", 'hash, amount, 8 + shard, 64', qr/\A22023: p and k must/ ],
    [ "agg($hashed)", 'hash, (id % 2 * 2 - 1) * 6e25', qr/\A22003: amounts add up/ ],
  )
{
    my ( $aggregate, $arguments, $error ) = @{$case};
    like( error_of( $server, distributed( $aggregate, $arguments, 'events WHERE true', 'true' ) ),
        $error, "refused across shards: $arguments" );
}

query( $server, <<~'SQL', host => $server->host, port => $server->port );
    CREATE EXTENSION postgres_fdw;
    CREATE SERVER shard FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
      host :'host', port :'port', dbname 'postgres', extensions 'hll_minhash', fdw_tuple_cost '10');
    CREATE USER MAPPING FOR CURRENT_USER SERVER shard;
    CREATE SCHEMA remote;
    IMPORT FOREIGN SCHEMA public LIMIT TO (events) FROM SERVER shard INTO remote
    SQL
my $remote = 'SELECT hll_minhash_tally_agg(id, amount) AS tally FROM remote.events GROUP BY shard';
like(
    query( $server, "EXPLAIN VERBOSE $remote" ),
    qr/Remote SQL: .*hll_minhash_tally_agg/,
    'postgres_fdw sends the aggregate to the shard'
);
is( query( $server, <<~"SQL" ), 't', 'and the union of its results is the direct build' );
    SELECT hll_minhash_tally_union_agg(tally) = (SELECT hll_minhash_tally_agg(id, amount) FROM events)
    FROM ($remote) s
    SQL

sub ids { my ($count) = @_; return "(SELECT generate_series(1, $count)) AS ids (id)" }

# The library is loaded before the limit is set.
sub within {
    my ( $megabytes, $sql ) = @_;
    return "SELECT hll_minhash_empty() \\gset\nSELECT limit_growth(${megabytes}000000) \\gset\n$sql";
}

my $total = 'SELECT hll_minhash_total';
is( query( $server, within( 4, "$total(hll_minhash_tally_agg(id, 0.5)) FROM " . ids(500_000) ) ),
    '250000', 'a build takes no memory for each row' );
is( query( $server, within( 4, <<~'SQL' ) ), 't', 'nor does a union' );
    SELECT hll_minhash_total(hll_minhash_tally_union_agg(tally)) = sum(hll_minhash_total(tally))
    FROM rollups, generate_series(1, 300)
    SQL
my $largest = "$total(hll_minhash_tally_agg(id, 1, 20, 1048576)) FROM " . ids(1_600_000);
is( query( $server, within( 160, $largest ) ), '1600000', 'the largest tally fits in 160 MB' );
like( error_of( $server, within( 4, $largest ) ), qr/\A53200/, 'and fails cleanly in less' );

is( query( $server, <<~'SQL' ), '128|208', 'a default state grows to 208 KB' );
    CREATE AGGREGATE state_of(anyelement) (
      SFUNC = hll_minhash_tally_sum_step, STYPE = hll_minhash_tally_state);
    SELECT min(bytes), max(bytes) / 1024
    FROM unnest('{1, 8192, 8193, 16000, 50000}'::integer[]) n,
         LATERAL (SELECT pg_column_size(state_of(i)) AS bytes FROM generate_series(1, n) i) s
    SQL

# The union takes far longer than the timer that cancels it. Had it ended, the sequence would show it.
like( error_of( $server, <<~"SQL" ), qr/\A57014/, 'a large union is cancelled' );
    CREATE SEQUENCE finished;
    CREATE TABLE large AS SELECT hll_minhash_tally_agg(id, id, 20, 1048576) AS t FROM @{[ ids(700_000) ]};
    SELECT cancelling_soon(t) || t, nextval('finished') FROM large
    SQL
is( query( $server, 'SELECT is_called FROM finished' ), 'f', 'before its end' );

done_testing();
