# The demo runs, and its sketch queries ask the same questions as its exact ones.
use strict;
use warnings;

use PostgreSQL::Test::Utils qw(slurp_file);
use Test::More;
use TestServer qw(start_server);

my $server = start_server('demo');

# Returns the demo's output, and its rows of (label, estimate, lower, upper, exact).
sub run_demo {
    my ($events) = @_;
    $server->safe_psql( 'postgres', "CREATE DATABASE demo_$events" );
    my $output = $server->safe_psql( "demo_$events",
        "\\set events $events\n\\i examples/ad_events.sql\n\\i examples/demo.sql" );
    my @rows = grep { @{$_} } map { [/\A([\w ]+)[|](\d+)[|](\d+)[ ]to[ ](\d+)[|](\d+)[|]/x] }
      split /\n/x, $output;
    is( scalar @rows, 13, "$events events: eight segments, three sets, frequency and revenue" );
    return ( $output, @rows );
}

my ( $output, @rows ) = run_demo(8000);
for my $row (@rows) {
    my ( $label, @answers ) = @{$row};
    is_deeply( \@answers, [ ( $answers[-1] ) x 4 ], "exact sketches are exact for $label" );
}
my ($target) = grep { $_->[0] eq 'target' } @rows;
like( $output, qr/^$target->[-1]$/mx, 'the expression with # gives the same count' );
ok( $rows[-2][-1] > 0 && $rows[-1][-1] > 0, 'some users came three times, and some bought' );

my $news_in_travel = $server->safe_psql( 'demo_8000', <<'SQL');
SELECT round(100 * avg((user_id IN (SELECT user_id FROM events WHERE segment = 'travel'))::int))
FROM (SELECT DISTINCT user_id FROM events WHERE segment = 'news') AS news
SQL
my @heat_map = grep { /\A\w+(?:[|][^|]+%){8}\z/x } split /\n/x, $output;
is( scalar @heat_map, 8, 'the heat map is eight by eight' );
like( ( grep { /\Anews/x } @heat_map )[0],
    qr/[ ]$news_in_travel%\z/x, "a cell is the share of its row's audience" );

my $regions = $server->safe_psql( 'demo_8000', <<'SQL');
SELECT count(*) FROM (SELECT FROM events WHERE segment IN ('news', 'finance', 'autos')
                      GROUP BY user_id HAVING array_agg(DISTINCT segment) = '{finance, news}') AS users
SQL
like( $output, qr/^news[ ][+][ ]finance(?:[|]$regions){3}[|]/mx, 'a region of the Venn table is exact' );
my $regulars = $server->safe_psql( 'demo_8000',
    'SELECT count(*) FROM (SELECT FROM events GROUP BY user_id HAVING count(DISTINCT day) >= 3) AS users' );
like( $output, qr/^3(?:[|]$regulars){3}[|]/mx, 'and so is a frequency' );

# One 95% interval in twenty misses, so allow twice its width: about four standard errors.
( undef, @rows ) = run_demo(300_000);
ok( ( grep { $_->[2] < $_->[3] } @rows ), 'larger sets are estimated' );
for my $row (@rows) {
    my ( $label, $estimate, $lower, $upper, $exact ) = @{$row};
    cmp_ok( abs( $estimate - $exact ), '<=', $upper - $lower, "$label is near the exact count" );
}

my @hints = slurp_file('examples/psqlrc') =~ /^\\echo[ ]'[ ]+(SELECT.*)'$/gmx;
ok( scalar @hints, 'make psql suggests queries' );
for my $hint ( map { s/(['\\])\1/$1/grx } @hints ) {
    like( $server->safe_psql( 'demo_8000', $hint ), qr/\d/x, "a suggestion runs: $hint" );
}

done_testing();
