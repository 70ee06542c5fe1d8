# The aggregates, run in two halves as Citus runs them, give what one server gives.
use strict;
use warnings;

use Sql qw(query error_of set_up load_module);
use Test::More;
use TestServer qw(start_server);

my $server = start_server('citus');
load_module( $server, 'citus_mock' );
set_up( $server, 'specimens' );

# Shards 0 and 3 are empty and shard 4 holds only NULL. At the defaults, shard 1 stays exact and
# shards 2 and 5 do not.
query( $server, <<~'SQL' );
    CREATE TABLE events AS
      SELECT shard, id
      FROM (VALUES (1, 1, 50), (2, 30, 9000), (5, 6000, 18000)) s(shard, first, last),
           generate_series(first, last) id
      UNION ALL VALUES (4, NULL::integer);

    CREATE TABLE rollups (shard integer, form text, sketch hll_minhash);
    INSERT INTO rollups
      SELECT shard, form, sketch
      FROM unnest('{1, 2, 2, 2, 5, 5}'::integer[]) WITH ORDINALITY s(shard, n),
           LATERAL (VALUES ('exact', sketch_of(100 * n, 1000 + 100 * n)),
                           ('estimated', sketch_of(100 * n, 9000 + 500 * n, 10 + shard % 2, 512)),
                           ('derived', sketch_of(1, 3000 + 500 * n, 10, 256)
                                         - sketch_of(1, 50 * n, 10, 256))) f(form, sketch);
    INSERT INTO rollups SELECT 4, form, NULL FROM rollups GROUP BY form;
    SQL

# Each shard runs a query of its own, so that an empty one still sends a state.
sub distributed {
    my ( $aggregate, $arguments, $rows, $binary ) = @_;
    return <<~"SQL";
        SELECT on_coordinator('$aggregate', $binary, state)
        FROM generate_series(0, 5) n,
             LATERAL (SELECT on_shard('$aggregate', $binary, $arguments) AS state
                      FROM $rows AND shard = n) s
        SQL
}

sub is_same_distributed {
    my ( $aggregate, $arguments, $rows ) = @_;
    my ($name) = $aggregate =~ /\A(\w+)/x;
    my @results = map { distributed( $aggregate, $arguments, $rows, $_ ) } qw(false true);
    return is( query( $server, <<~"SQL" ), 't|t', "$aggregate of $rows, by text and in binary" );
        SELECT ($results[0]) IS NOT DISTINCT FROM direct, ($results[1]) IS NOT DISTINCT FROM direct
        FROM (SELECT $name($arguments)::text AS direct FROM $rows) d
        SQL
}

my %value_of = (
    smallint            => 'id::smallint',
    integer             => 'id',
    bigint              => 'id::bigint',
    text                => 'id::text COLLATE "C"',
    uuid                => 'md5(id::text)::uuid',
    hll_minhash_hashval => 'hll_minhash_hash(id / 2.0)',
);
for my $type ( sort keys %value_of ) {
    is_same_distributed( "hll_minhash_add_agg($type)", $value_of{$type}, 'events WHERE true' );
    is_same_distributed(
        "hll_minhash_add_agg($type, integer, integer)",
        "$value_of{$type}, 8, 64",
        'events WHERE true'
    );
}
for my $condition ( 'false', 'id IS NULL', 'shard = 1' ) {
    is_same_distributed(
        'hll_minhash_add_agg(integer, integer, integer)',
        'id, 18, 98304',
        "events WHERE $condition"
    );
}

my @conditions = (
    ( map { "form = '$_'" } qw(exact estimated derived) ),
    'true', 'false',
    'sketch IS NULL',
    q{shard = 5 AND form = 'estimated'},
);
for my $name (qw(union precise_union intersection jaccard)) {
    is_same_distributed( "hll_minhash_${name}_agg(hll_minhash)", 'sketch', "rollups WHERE $_" )
      for @conditions;
}
is_same_distributed( 'hll_minhash_precise_union_agg(hll_minhash, integer)',
    'sketch, 700', "rollups WHERE $_" )
  for @conditions;
for my $condition ( 'true', 'false', 'sketch IS NULL', q{form = 'exact' OR shard = 5} ) {
    my $rows = "rollups WHERE ($condition)";
    is_same_distributed( 'hll_minhash_sets_agg(text, hll_minhash)', 'form, sketch', $rows );
    is_same_distributed( 'hll_minhash_sets_agg(text, hll_minhash, text[])',
        q{form, sketch, ARRAY['exact', 'none', 'derived']}, $rows );
}

is( query( $server, <<~'SQL' ), 't|\x5301|\x5301', 'states are NULL, hex text or bytes' );
    SELECT on_shard('hll_minhash_add_agg(integer)', false, id) FILTER (WHERE shard = 0) IS NULL,
           left(convert_from(on_shard('hll_minhash_add_agg(integer)', false, id), 'UTF8'), 6),
           substr(on_shard('hll_minhash_add_agg(integer)', true, id), 1, 2)
    FROM events
    SQL

like(
    error_of( $server, distributed( 'hll_minhash_add_agg(anyelement)', @{$_}, 'false' ) ),
    qr/\A42P18: could not determine the type.*HINT: +Pass hll_minhash_hash/s,
    "the polymorphic overload is refused for $_->[0]"
) for [ 'id::numeric', 'events WHERE true' ], [ 'NULL::date', 'events WHERE true' ];

my $resized = distributed(
    'hll_minhash_add_agg(integer, integer, integer)',
    'id, 8 + shard, 64',
    'events WHERE true', 'true'
);
like( error_of( $server, $resized ), qr/\A22023: p and k must not change/, 'shards must agree' );

my $varying = distributed(
    'hll_minhash_sets_agg(text, hll_minhash, text[])',
    'form, sketch, ARRAY[shard::text]',
    'rollups WHERE true', 'true'
);
like( error_of( $server, $varying ), qr/\A22023: the wanted labels must not/, 'also on labels' );

done_testing();
