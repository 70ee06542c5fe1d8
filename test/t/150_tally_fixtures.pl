# The frozen bytes of tallies are what docs/format.md says, and still open and merge.
use strict;
use warnings;

use FormatOne qw(read_sketch expected_sketch);
use List::Util qw(uniq);
use Math::BigInt;
use PostgreSQL::Test::Utils qw(slurp_file);
use Sql                     qw(query);
use TallyOne                qw(write_tally);
use Test::More;
use TestServer qw(start_server);

my $directory = 'test/fixtures/tally-1';
my %hex_of    = split q{ }, slurp_file("$directory/tallies.tsv");
my @hash_of   = ( undef, unpack '(Q>)*', slurp_file('test/fixtures/format-1/hashes.bin') );

my $server = start_server('tally_fixtures');
my $values = join q{,}, map { "('$_', hll_minhash_tally '\\x$hex_of{$_}')" } keys %hex_of;
query( $server, <<~"SQL" );
    \\i test/fixtures/format-1/build.sql
    \\i $directory/build.sql
    CREATE TABLE frozen (name, tally) AS VALUES $values
    SQL

sub rows_of {
    my ($sql) = @_;
    return map { [ split /[|]/x ] } split /\n/x, query( $server, $sql );
}

my %rows_with;
push @{ $rows_with{ $_->[0] } }, [ $hash_of[ $_->[1] ], Math::BigInt->new( $_->[2] ), $_->[1] ]
  for rows_of('SELECT amounts, n, round(amount * 1e6) FROM tally_rows');

for my $recipe ( rows_of(<<~'SQL') ) {
    SELECT name, kind, amounts, last, p, k, encode(hll_minhash_members(tally)::bytea, 'hex')
    FROM tally_recipes LEFT JOIN frozen USING (name)
    SQL
    my ( $name, $kind, $amounts, $last, $p, $k, $members ) = @{$recipe};
    my @rows   = grep { $_->[2] <= $last } @{ $rows_with{$amounts} };
    my $sketch = pack 'H*', $members;
    is_deeply(
        read_sketch($sketch),
        expected_sketch( $p, $k, uniq map { $_->[0] } @rows ),
        "$name has the sketch of its hashes"
    );
    is( $hex_of{$name}, unpack( 'H*', write_tally( $kind, $sketch, @rows ) ),
        "$name has the bytes that its rows give" );
}

is( query( $server, <<~'SQL' ), '11|11|11', 'each equals a fresh build, and merges with new rows' );
    SELECT count(*), count(*) FILTER (WHERE tally::bytea = bytes),
           count(*) FILTER (WHERE tally || later = direct)
    FROM frozen JOIN tally_recipes r USING (name), of_rows(kind, amounts, 300, p, k) AS direct,
         LATERAL (SELECT CASE kind
                    WHEN 'min' THEN hll_minhash_tally_min_agg(hash, amount, p, k)
                    WHEN 'max' THEN hll_minhash_tally_max_agg(hash, amount, p, k)
                    ELSE hll_minhash_tally_agg(hash, amount, p, k) FILTER (WHERE kind = 'sum') END AS later
                  FROM tally_rows WHERE amounts = r.amounts AND n > last) AS rest
    SQL

done_testing();
