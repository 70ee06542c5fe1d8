# The demo's search uses the index, and asks the same question as its exact SQL.
use strict;
use warnings;

use Sql qw(query);
use Test::More;
use TestServer qw(start_server);

my $server = start_server('search_demo');
my $output = query( $server, "\\i examples/ad_events.sql\n\\i examples/search.sql", events => 200_000 );

# The sketches are exact at this size. Sites that tie may come in either order.
my @indexes = $output =~ /^\d+[|](0[.]\d{4})$/gmx;
is( scalar @indexes, 8, 'each of the two queries gives four sites' );
is( "@indexes[0 .. 3]", "@indexes[4 .. 7]", 'with the same Jaccard indexes' );
cmp_ok( $indexes[3], '>', 0, 'which all overlap' );
ok( $server->poll_query_until( 'postgres', q{SELECT pg_stat_get_numscans('sites_users_idx'::regclass) = 1} ),
    'the index was searched' );

done_testing();
