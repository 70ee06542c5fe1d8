# A short run of the trial behind the cookbook's advice on ranking: the trap is real, and its cure works.
use strict;
use warnings;

use Sql qw(query);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'trials', settings => [ 'work_mem = 64MB', 'jit = off' ] );

my @lines = split /\n/, query( $server, '\i examples/lucky_segments.sql', trials => 2 );
note($_) for @lines;
my %rankings = map { ( shift @{$_} ) => $_ } map { [ split /[|]/ ] } @lines;

for my $ranking ( 'estimate', 'lower bound' ) {
    my ( $good_one_first, $have, $seem_to_have ) = @{ $rankings{$ranking} };
    is( $good_one_first, 0, "by the $ranking, lucky clubs beat the good segment" );
    cmp_ok( $seem_to_have, '>', 2 * $have, 'and the top ten seem over twice as rich as they are' );
}

# The shares are 5% to 20%, so ten segments picked blindly would have 12.5%.
my ( $good_one_first, $have, $seem_to_have ) = @{ $rankings{'estimate, with 20 matches'} };
is( $good_one_first, 2, 'with 20 matches, the good segment is first' );
cmp_ok( $have,         '>', 16,          'the top ten are rich' );
cmp_ok( $seem_to_have, '<', 1.2 * $have, 'and seem at most a fifth richer' );
cmp_ok( $have,         '<', $rankings{truth}[1] - 1, 'but richer ones are left out' );

is_deeply( $rankings{'exact target'}, $rankings{truth}, 'an exact target ranks as the truth does' );

done_testing();
