# Real input: every count and pairwise overlap of four word lists, against exact SQL.
use strict;
use warnings;

use Needs qw(skip_all_without);
use Test::More;
use TestServer qw(start_server);

skip_all_without('word lists');
my $server = start_server( 'words', settings => ['work_mem = 256MB'] );
my $output = $server->safe_psql( 'postgres', '\i examples/word_lists.sql' );

is( scalar( () = $output =~ /^\w+(?:[|]\d+){4}$/gmx ),          4, 'four counts are printed' );
is( scalar( () = $output =~ /^\w+[|][a-z]+(?:[|]\d+){4}/gmx ), 6, 'six overlaps are printed' );
is( $server->safe_psql( 'postgres', q{SELECT list FROM words WHERE word = U&'Stra\00DFe'} ),
    'german', 'the files are read as UTF-8' );

# With ten comparisons, a 95% interval would miss for two releases of the lists in five.
my @rows = split /\n/x, $server->safe_psql( 'postgres', <<'SQL');
SELECT list_a, list_b, exact, intersection, intersection_lower, intersection_upper
FROM shared_words JOIN lists a ON a.list = list_a JOIN lists b ON b.list = list_b,
     hll_minhash_overlap(a.sketch, b.sketch, 0.999)
WHERE list_a < list_b
UNION ALL
SELECT list, list, exact, estimate, lower, upper
FROM shared_words JOIN lists ON list = list_a AND list = list_b, hll_minhash_bounds(sketch, 0.999)
SQL
is( scalar @rows, 10, 'every list and every pair is compared' );

for my $row (@rows) {
    my ( $list_a, $list_b, $exact, $estimate, $lower, $upper ) = split /[|]/x, $row;
    my $name = $list_a eq $list_b ? $list_a : "$list_a and $list_b";
    ok( $lower <= $exact && $exact <= $upper, "$name: $exact is within $lower to $upper" );

    # Four standard errors: 0.75% of a count, or the Poisson noise of sampling one word in 81.
    my $tolerance = 4 * ( $list_a eq $list_b ? 0.0075 * $exact : sqrt( 81 * $exact ) );
    cmp_ok( abs( $estimate - $exact ), '<=', $tolerance, "$name: the estimate is $estimate" );
}

# With a sample larger than any list, nothing is left to chance.
is( $server->safe_psql( 'postgres', <<'SQL'), '10|10', 'exact sketches give exact answers' );
WITH whole AS MATERIALIZED (
    SELECT list, hll_minhash_add_agg(word, 14, 1048576) AS sketch FROM words GROUP BY list
)
SELECT count(*), count(*) FILTER (WHERE #(a.sketch & b.sketch) = exact)
FROM shared_words JOIN whole a ON a.list = list_a JOIN whole b ON b.list = list_b
SQL

done_testing();
