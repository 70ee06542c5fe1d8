# The most memory that a chain of operators and hll_minhash_sets_agg take, as the manual states it.
use strict;
use warnings;

use Sql qw(query set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'peaks', settings => [ 'jit = off', 'client_min_messages = warning' ] );
set_up( $server, 'specimens' );
query( $server, <<~'SQL' );
    CREATE TABLE pairs AS
      SELECT sketch_of(n * 1000, n * 1000 + 50000) AS a, sketch_of(n * -1000, 40000) AS b,
             NULL::hll_minhash AS none
      FROM generate_series(1, 10) AS n;
    CREATE TABLE large AS
      SELECT sketch_of(1, 300000, 18, 262144) AS a, sketch_of(100000, 400000, 18, 262144) AS b,
             NULL::hll_minhash AS none;
    SQL

# How many megabytes a query adds to the address space of a new backend, at its peak.
sub peak_of {
    my ($sql)  = @_;
    my $status = q{SELECT pg_read_file('/proc/self/status', 0, 65536)};
    my $output = query( $server, "SELECT hll_minhash_empty(); $status; $sql; $status" );
    my ( $before, $peak ) = $output =~ /VmSize:\s*(\d+).*VmPeak:\s*(\d+)/sx;
    return ( $peak - $before ) / 1024;
}

for my $case ( [ 'pairs', 300 ], [ 'large', 30 ], [ 'large', 5 ] ) {
    my ( $table, $length ) = @{$case};
    my @operands = map { $_ % 2 ? 'a' : 'b' } 1 .. $length;
    my $variadic =
      peak_of( 'SELECT sum(#hll_minhash_union(VARIADIC ARRAY[' . join( q{,}, @operands ) . "])) FROM $table" );
    for my $operator ( '||', '&', '-', '|| none ||' ) {
        my $chain = peak_of( 'SELECT sum(#(' . join( " $operator ", @operands ) . ")) FROM $table" );
        cmp_ok( $chain, '<', 2 * $variadic, "a chain of $operator on $length of $table" );
    }
}

# The sketches are all of one size, or of two in turn.
query( $server, <<~'SQL' );
    CREATE AGGREGATE state_of(hll_minhash) (SFUNC = hll_minhash_union_step, STYPE = hll_minhash_state)
    SQL
for my $sketch ( 'a', q{CASE WHEN n % 2 = 0 THEN a ELSE hll_minhash_empty() END} ) {
    my $rows = 'large, generate_series(1, 100) AS n';
    my $sets = "SELECT pg_column_size(hll_minhash_sets_agg(n::text, $sketch)) / 2 ^ 20 FROM $rows";
    my $unions = query( $server, <<~"SQL" );
        SELECT sum(size) / 2 ^ 20
        FROM (SELECT pg_column_size(state_of($sketch)) AS size FROM $rows GROUP BY n) AS states
        SQL
    my ( $peak, $result ) = ( peak_of($sets), query( $server, $sets ) );
    note "unions $unions MB, result $result MB, peak $peak MB";

    # Half of the result's size is ample for rounding and working memory, and too little for a copy.
    cmp_ok( $peak, '<', $unions + 1.5 * $result, "sets_agg of $sketch holds its result once" );
}

done_testing();
