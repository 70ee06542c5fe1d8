# The postgres_fdw recipe of docs/distributed.md, on two shards and a coordinator.
use strict;
use warnings;

use PostgreSQL::Test::Utils qw(slurp_file);
use Sql                     qw(query);
use Test::More;
use TestServer qw(start_server);

my $page       = slurp_file('docs/distributed.md');
my ($on_shard) = $page =~ /^```sql\n-- On each shard\n(.*?)^```/ms;
my ( $set_up, $queries ) = $page =~ /^```sql\n-- On the coordinator\n(.*?)^```/gms;
my ($remote_sql) = $page =~ /^Remote SQL: (.*)$/m;

my @shards      = map { start_server( "shard_$_", settings => ['log_statement = all'] ) } 1, 2;
my $coordinator = start_server('coordinator');

# Most users have events on both shards. The segment "rare" is exact, and on the first shard only.
my $events = <<~'SQL';
    SELECT date '2025-01-01' + i % 3 AS day, segment, first + i / 5 AS user_id,
           CASE segment WHEN 'rare' THEN 0 ELSE i % 2 END AS shard
    FROM (VALUES ('sports', 0, 60000), ('travel', 6000, 60000), ('rare', 0, 100))
           s(segment, first, n),
         generate_series(1, n) i
    SQL
for my $index ( 0, 1 ) {
    query( $shards[$index], <<~"SQL" );
        $on_shard
        INSERT INTO events SELECT day, segment, user_id FROM ($events) e WHERE shard = $index
        SQL
}
query(
    $coordinator, "$set_up; CREATE TABLE all_events AS $events",
    database => 'postgres',
    map { ( "host_$_" => $shards[ $_ - 1 ]->host, "port_$_" => $shards[ $_ - 1 ]->port ) } 1, 2
);

is( query( $coordinator, $queries ), query( $coordinator, <<~'SQL' ), 'the overlap is the same' );
    SELECT #(hll_minhash_add_agg(user_id) FILTER (WHERE segment = 'sports')
           & hll_minhash_add_agg(user_id) FILTER (WHERE segment = 'travel'))
    FROM all_events WHERE day >= '2025-01-02'
    SQL

for my $shard (@shards) {
    my @received = slurp_file( $shard->logfile ) =~ /^\s*(SELECT .* FROM public[.]events.*)$/gm;
    is( $received[0], $remote_sql, $shard->name . ' got the SQL that the page shows' );
    like(
        $received[1],
        qr/hll_minhash_add_agg.* WHERE .*2025-01-02.* GROUP BY/,
        $shard->name . ' both filtered and sketched'
    );
}

# Counts the groups of each form whose sketch has the bytes of one server's.
sub matching_groups {
    my ($sketches) = @_;
    return query( $coordinator, <<~"SQL" );
        SELECT form, count(*)
        FROM (SELECT day, segment, hll_minhash_add_agg(user_id) AS users
              FROM all_events GROUP BY day, segment
              INTERSECT $sketches) s, hll_minhash_info(users)
        GROUP BY form ORDER BY form
        SQL
}

sub remote_aggregates {
    my ($sql) = @_;
    my @lines =
      query( $coordinator, "EXPLAIN VERBOSE $sql" ) =~ /Remote SQL: .*hll_minhash_\w+_agg/g;
    return scalar @lines;
}

my $all_groups = "estimated|6\nexact|3";
is( matching_groups('TABLE daily'), $all_groups, 'the union has the bytes of one server' );

query( $_, <<~'SQL' ) for @shards;
    CREATE TABLE rollups AS
      SELECT day, segment, hll_minhash_add_agg(user_id::numeric) AS users
      FROM events GROUP BY day, segment, user_id % 7
    SQL
query( $coordinator, <<~"SQL" ) for 1, 2;
    CREATE SCHEMA shard_$_;
    IMPORT FOREIGN SCHEMA public LIMIT TO (rollups) FROM SERVER shard_$_ INTO shard_$_
    SQL
my $unite   = 'SELECT day, segment, hll_minhash_union_agg(users) AS users FROM %s GROUP BY 1, 2';
my $rollups = sprintf $unite,
  '(' . join( ' UNION ALL ', map { sprintf $unite, "shard_$_.rollups" } 1, 2 ) . ') s';
is( remote_aggregates($rollups), 2,           'each shard unites its own rollups' );
is( matching_groups($rollups),   $all_groups, 'which gives the same bytes again' );
query( $coordinator, 'ANALYZE shard_1.rollups, shard_2.rollups' );
is( remote_aggregates($rollups), 2, 'also once the planner has statistics' );

my $precise   = 'SELECT hll_minhash_precise_union_agg(users) AS users FROM %s';
my $in_halves = sprintf $precise,
  '(' . join( ' UNION ALL ', map { sprintf $precise, "shard_$_.rollups" } 1, 2 ) . ') s';
my $at_once = sprintf $precise, '(TABLE shard_1.rollups UNION ALL TABLE shard_2.rollups) s';
is( remote_aggregates($in_halves),                             2,   'each shard makes its own precise union' );
is( query( $coordinator, "SELECT ($in_halves) = ($at_once)" ), 't', 'and no key is lost' );

# Counts go to a shard in words that every release knows.
query( $shards[0], 'CREATE DATABASE old' );
$shards[0]->safe_psql( 'old', <<~'SQL' );
    CREATE EXTENSION hll_minhash VERSION '1.0.0';
    CREATE TABLE pairs AS
      SELECT hll_minhash_add_agg(id) FILTER (WHERE id <= 300) AS a,
             hll_minhash_add_agg(id) FILTER (WHERE id > 200) AS b
      FROM generate_series(1, 600) id
    SQL
query( $coordinator, <<~'SQL', host => $shards[0]->host, port => $shards[0]->port );
    CREATE SERVER old FOREIGN DATA WRAPPER postgres_fdw
      OPTIONS (host :'host', port :'port', dbname 'old', extensions 'hll_minhash');
    CREATE USER MAPPING FOR CURRENT_USER SERVER old;
    IMPORT FOREIGN SCHEMA public FROM SERVER old INTO public
    SQL
my %conditions = (
    operators => '#(a & b) = 100 AND #(a || b) = 600 AND #(a - b) = 200',
    functions => <<~'SQL',
        hll_minhash_cardinality(hll_minhash_intersection(a, b)) = 100
        AND hll_minhash_cardinality(hll_minhash_union(a, b)) = 600
        AND hll_minhash_cardinality(hll_minhash_difference(a, b)) = 200
        SQL
);
for my $spelling ( sort keys %conditions ) {
    my $counted = "SELECT #a FROM pairs WHERE $conditions{$spelling}";
    my ($shipped) = query( $coordinator, "EXPLAIN VERBOSE $counted" ) =~ /Remote SQL: (.*)/;
    is( scalar( () = $shipped =~ /[.][#][)]/gx ), 3,   "counts of $spelling go to a shard" );
    is( query( $coordinator, $counted ),           300, 'which answers with the catalog of 1.0.0' );
}

my $daily = sprintf $unite, 'shard_sketches';
query( $coordinator, "ALTER SERVER shard_$_ OPTIONS (DROP extensions)" ) for 1, 2;
is( remote_aggregates($daily), 0,           'without the option, no shard sketches' );
is( matching_groups($daily),   $all_groups, 'and the bytes are still the same' );

done_testing();
