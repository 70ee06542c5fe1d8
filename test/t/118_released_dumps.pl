# What pg_dump wrote under each release restores, and every object in it still does its job.
# test/setup/dependents.sql describes the database, from which the answers here follow.
use strict;
use warnings;

use PostgreSQL::Test::Utils qw(slurp_file);
use Sql                     qw(query error_of);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'released_dumps', settings => ['jit = off'] );
plan skip_all => 'the dumps have syntax of PostgreSQL 14'
  if query( $server, 'SHOW server_version_num' ) < 140_000;
query( $server, 'CREATE ROLE reader' );

# Row n of the table "pairs". Its counts are 2n, n, 4n and n.
my $pair = <<~'SQL';
    CREATE FUNCTION pg_temp.pair(n integer) RETURNS pairs LANGUAGE sql AS $$
      SELECT n, hll_minhash_add_agg(i, 10, 64) FILTER (WHERE i <= 2 * n),
             hll_minhash_add_agg(i) FILTER (WHERE i > n)
      FROM generate_series(1, 4 * n) AS i $$
    SQL

sub uses_index {
    my ( $index, $condition ) = @_;
    return [ "EXPLAIN SELECT FROM counted WHERE $condition", qr/ (?:using|on) $index / ];
}

# Each is a statement and what it gives.
my %checks = (
    'a view'              => [ 'TABLE counts ORDER BY id DESC LIMIT 1', qr/\A4[|]8[|]4[|]16[|]4\z/x ],
    'a rollup'            => [ 'TABLE subtotals ORDER BY 1 OFFSET 3',   qr/\A4[|]1\n[|]4\z/x ],
    'a materialized view' => [ 'TABLE total',                           qr/\A8[|]16\z/x ],
    'generated columns'   => [ 'SELECT sum(size), sum(#common) FROM counted', qr/\A20[|]10\z/x ],
    'functions of its own' =>
      [ 'SELECT unite(a + b), sum(in_both(a, b)), max(in_both(a)) FROM pairs', qr/\A16[|]10[|]0\z/x ],
    'a rule with ON CONFLICT' => [
        'INSERT INTO inbox SELECT (pg_temp.pair(n)).* FROM generate_series(3, 5) AS n;
         SELECT count(*), sum(size) FROM counted', qr/\A5[|]30\z/x
    ],
    'a policy' => [
        'GRANT USAGE ON SCHEMA operators, functions TO reader; GRANT SELECT ON counted TO reader;
         SET ROLE reader; SELECT min(id) FROM counted', qr/\A2\z/x
    ],
    'routing' => [
        'INSERT INTO parent SELECT * FROM pg_temp.pair(5); SELECT sum(id) FROM high', qr/\A12\z/x ],
    'pruning'      => [ 'EXPLAIN SELECT FROM parent WHERE #(a || b) = 4', qr/\A(?!.*high).*low/sx ],
    'statistics'   => [ 'ANALYZE counted; EXPLAIN SELECT FROM counted WHERE #(a - b) > 0', qr/rows=4 / ],
    'attached indexes' => [
        q{SELECT bool_and(indisvalid), count(*) FROM pg_partition_tree('of_parent')
          JOIN pg_index ON indexrelid = relid}, qr/\At[|]3\z/x
    ],
    'an index on a count'        => uses_index( 'by_(overlap|own_function)', '#(a & b) = 2' ),
    'an index on a sketch'       => uses_index( 'by_common',       '(a & b) = hll_minhash_empty()' ),
    'a partial index'            => uses_index( 'of_large',        '#(a || b) > 9 ORDER BY id' ),
    'a BRIN index'               => uses_index( 'by_range',        '#a = 2' ),
);

# Each is a statement and the start of its error.
my %refusals = (
    'a check'   => [ 'INSERT INTO counted (id) VALUES (9)', qr/\A23514: .*"overlap"/ ],
    'a domain'  => [ 'SELECT a::small FROM pg_temp.pair(50)', qr/\A23514: .*"small_check"/ ],
    'a trigger' => [ 'INSERT INTO counted SELECT * FROM pg_temp.pair(26)', qr/\AP0001: refused/ ],
    'an exclusion' =>
      [ 'INSERT INTO counted SELECT * FROM pg_temp.pair(2)', qr/\A23P01: .*"one_of_a_size"/ ],
);

for my $directory ( glob 'test/fixtures/release-*' ) {
    $server->safe_psql( 'template1', 'DROP DATABASE postgres WITH (FORCE); CREATE DATABASE postgres' );
    is( error_of( $server, slurp_file("$directory/dump.sql") ), q{}, "$directory restores" );

    for my $spelling (qw(operators functions)) {
        my $begin = "BEGIN; SET search_path = $spelling, public; SET enable_seqscan = off; $pair";
        for my $name ( sort keys %checks ) {
            my ( $statement, $result ) = @{ $checks{$name} };
            like( query( $server, "$begin; $statement" ), $result, "$directory, $spelling: $name" );
        }
        for my $name ( sort keys %refusals ) {
            my ( $statement, $error ) = @{ $refusals{$name} };
            like( error_of( $server, "$begin; $statement" ), $error, "$directory, $spelling: $name" );
        }
    }
}

done_testing();
