# Each stated limit can be reached and not passed, and a small input takes little memory.
use strict;
use warnings;

use Sql qw(query error_of load_module set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'limits', settings => ['jit = off'] );
load_module( $server, 'backend_probe' );
set_up( $server, 'specimens' );

# Once the library is loaded, leaves less room than the 1 MB of registers at the largest p.
my $tight = <<~'SQL';
    SELECT hll_minhash_add_agg(sketch_of(1, 1)::text) AS loaded \gset
    SELECT limit_growth(900000) \gset
    SQL

sub is_refused {
    my ( $sql, $error ) = @_;
    return like( error_of( $server, "$tight $sql" ), $error, "refused: $sql" );
}

sub answers {
    my ( $sql, $expected ) = @_;
    return is( query( $server, "$tight $sql" ), $expected, "in little memory: $sql" );
}

is_refused( 'SELECT sketch_of(1, 200000, 20, 0)', qr/\A53200: out of memory/ );

for my $size (
    [ '3, 16',          'p must be between 4 and 20, not 3' ],
    [ '21, 16',         'p must be between 4 and 20, not 21' ],
    [ '14, 15',         'k must be 0 or between 16 and 1048576, not 15' ],
    [ '14, 1048577',    'k must be 0 or between 16 and 1048576, not 1048577' ],
    [ '14, 2147483647', 'k must be 0 or between 16 and 1048576, not 2147483647' ],
  )
{
    my ( $p_k, $message ) = @{$size};
    is_refused( "SELECT $_", qr/\A22023: $message/ )
      for "hll_minhash_empty($p_k)", "hll_minhash_add_agg(1, $p_k)", "NULL::hll_minhash($p_k)",
      "hll_minhash_fold(hll_minhash_empty(), $p_k)";
}

my $one = 'sketch_of(1, 1, 20, 1048576)';
my $two = 'sketch_of(1, 2, 20, 1048576)';

sub copies { my ( $value, $count ) = @_; return "array_fill($value, ARRAY[$count])" }

for my $call (
    '#hll_minhash_union',  '#hll_minhash_intersection',
    'hll_minhash_jaccard', 'hll_minhash_intersection_cardinality'
  )
{
    is( query( $server, "SELECT $call(VARIADIC " . copies( $one, 10_000 ) . ')' ),
        '1', "$call takes 10,000 operands" );
    is_refused(
        "SELECT $call(VARIADIC " . copies( 'NULL::hll_minhash', $_ ) . ')',
        qr/\A54000: array has $_ elements, and at most 10000 .*HINT: .*aggregate/s
    ) for 10_001, 1_000_000;
}

sub matrix {
    my ($count) = @_;
    return sprintf 'SELECT sum(jaccard) FROM hll_minhash_overlap_matrix(%s, %s)',
      copies( q{text ''}, $count ), copies( $one, $count );
}
is( query( $server, matrix(1000) ), '1000000', 'a matrix takes 1,000 sketches' );
is_refused( matrix(1001), qr/\A54000: array has 1001 elements, and at most 1000 .*HINT: .*join/s );
answers( matrix(10), '100' );

sub nested { my ($depth) = @_; return "(repeat('[', $depth) || repeat(']', $depth))::jsonb" }
answers( 'SELECT #hll_minhash_add_agg(' . nested(100) . ')', '1' );
is_refused( 'SELECT hll_minhash_hash(' . nested(101) . ')', qr/\A54000: .*100/ );

answers( "SELECT #hll_minhash_add($one, 2), #($one || $two), #($one & $two), #($two - $one)",
    '2|2|1|1' );
answers( "SELECT $one % $two, hll_minhash_jaccard($one, $two, sketch_of(1, 4))", '0.5|0.25' );
answers( "SELECT size_union, upper FROM hll_minhash_overlap($one, $two), hll_minhash_bounds($one)",
    '2|1' );
answers( "SELECT sum(estimate) FROM hll_minhash_intersection_methods($one, $two)", '3' );
answers( 'SELECT #sketch_of(1, 1)::hll_minhash(20, 1048576)::text::hll_minhash',   '1' );
answers( "SELECT #hll_minhash_from_hll(hll_minhash_to_hll($one, 17, 7))",          '1' );
answers( <<~"SQL",                                                                 '3|1' );
    SELECT #hll_minhash_union_agg(s), #hll_minhash_intersection_agg(s)
    FROM (SELECT sketch_of(1, n, 20, 1048576) AS s FROM generate_series(1, 3) n) s
    SQL
answers( <<~'SQL', '1999' );
    SELECT sum(#u) FROM (
      SELECT hll_minhash_union_agg(hll_minhash_add_agg(i, 20, 1048576)) OVER (ROWS 1 PRECEDING) AS u
      FROM generate_series(1, 1000) i GROUP BY i) s
    SQL

is( query( $server, <<~'SQL' ), '64|96', 'a default state grows as docs/operations.md says' );
    CREATE AGGREGATE state_of(integer) (SFUNC = hll_minhash_add_step, STYPE = hll_minhash_state);
    SELECT min(bytes), max(bytes) / 1024
    FROM unnest('{1, 8192, 8193, 16000, 50000, 200000}'::integer[]) n,
         LATERAL (SELECT pg_column_size(state_of(i)) AS bytes FROM generate_series(1, n) i) s
    SQL

# Headers at the largest p and k that promise far more than follows them (docs/format.md).
sub header {
    my ( $form, @rest ) = @_;
    return pack 'a C C C V V Q< V V', 'H', 1, $form, 20, 2**20, @rest;
}
my $huge   = 2**32 - 1;
my %claims = (
    'exact, of a million hashes'  => substr( header( 0, 2**20, 0, 0, 0 ), 0, 20 ),
    'exact, of 2^29 + 1 hashes'   => substr( header( 0, 2**29 + 1, 0, 0, 0 ), 0, 20 ),
    'estimated, with huge parts'  => header( 1, 2**20, 1, $huge, $huge ),
    'estimated, with empty parts' => header( 1, 2**20, 1, 0,     0 ),
    'derived, of a million keys'  => patched_derived(),
);

# A real derived sketch, so that all but its sizes is valid.
sub patched_derived {
    my $bytes = pack 'H*',
      query( $server,
        q{SELECT encode(sketch::bytea, 'hex') FROM specimens WHERE name = 'small derived'} );
    substr $bytes, 3, 9, pack 'C V V', 20, 2**20, 2**20;
    return $bytes;
}

for my $claim ( sort keys %claims ) {
    my %inputs = (
        hll_minhash       => $claims{$claim},
        hll_minhash_state => pack( 'a C C V/a', 'S', 1, 1, $claims{$claim} ),
    );
    for my $type ( sort keys %inputs ) {
        my $hex = unpack 'H*', $inputs{$type};
        like(
            error_of( $server, "$tight SELECT '\\x$hex'::$type" ),
            qr/\A22P03: sketch/,
            "$type: $claim"
        );
    }
}
is_refused( q{SELECT '\x5301ffffffffff'::hll_minhash_state}, qr/\A22P03: .*cut short/ );
is_refused( "SELECT hll_minhash_from_hll('$_')",             qr/\A(?:22...|0A000): .*hll/ )
  for '\x14f47f00', '\x149f7f00', '\x139f7f000021';

# A valid hll of 2^31 registers, one of them in use, needs only a sketch of the largest p.
is( query( $server, <<~'SQL' ), '20', 'a sparse hll is never laid out at its own size' );
    SELECT limit_growth(8000000) \gset
    SELECT p FROM hll_minhash_info(hll_minhash_from_hll('\x139f7f0000000010'))
    SQL

done_testing();
