# The library leaves malloc as it was, and keeps a bounded store of scratch memory for itself.
use strict;
use warnings;

use Sql qw(query set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'scratch', settings => [ 'jit = off', 'work_mem = 256MB' ] );
set_up( $server, 'specimens' );

# glibc maps a block of 6 MB apart from its heap, unless a larger one has been freed before.
query( $server, <<~'SQL' );
    CREATE FUNCTION heap_megabytes_beside(held text) RETURNS bigint LANGUAGE sql STRICT AS $$
      SELECT sum(('x' || lpad(range[2], 16, '0'))::bit(64)::bigint -
                 ('x' || lpad(range[1], 16, '0'))::bit(64)::bigint)::bigint >> 20
      FROM regexp_matches(pg_read_file('/proc/self/maps', 0, 100000),
                          '^(\w+)-(\w+) .*\[heap\]$', 'gn') range
    $$
    SQL

sub heap_after {
    my ($sql) = @_;
    my $output = query( $server, "$sql; SELECT heap_megabytes_beside(repeat('x', 6000000))" );
    return ( split /\n/, $output )[-1];
}

SKIP: {
    my $usual = heap_after('SELECT 1');
    skip 'this malloc has no threshold that a large block moves', 2
      if heap_after(q{SELECT length(repeat('x', 8000000))}) < $usual + 5;
    cmp_ok( heap_after('SELECT #hll_minhash_empty()'), '<', $usual + 5, 'loading moves none' );

    # The groups take 25 MB, and scratch memory is made all the while that they grow.
    cmp_ok( heap_after(<<~'SQL'), '<', $usual + 15, 'the heap shrinks after a large query' );
        SET enable_sort = off;
        CREATE TEMPORARY TABLE groups AS SELECT generate_series(1, 300) AS n;
        ANALYZE groups;
        SELECT count(sketch) FROM (
          SELECT hll_minhash_add_agg(id) AS sketch
          FROM (SELECT n, generate_series(1, 30 * n + 4000) AS id FROM groups) ids GROUP BY n) built
        SQL
}

SKIP: {
    skip 'the server cannot list its memory contexts', 4
      if query( $server, q{SELECT to_regclass('pg_backend_memory_contexts') IS NULL} ) eq 't';
    my $measure = <<~'SQL';
        SELECT 'kept', coalesce(sum(total_bytes), 0) / 1024 FROM pg_backend_memory_contexts
        WHERE name = 'hll_minhash scratch';
        SQL

    # The frames still hold their sketches when the query ends.
    my $window = <<~'SQL';
        SELECT max(#united) FROM (
          SELECT hll_minhash_union_agg(sketch) OVER (ROWS %d PRECEDING) AS united
          FROM specimens, generate_series(1, %1$d + 5) WHERE name = 'estimated') frames;
        SQL
    my ( $short, $long ) = map { sprintf $window, $_ } 20, 600;
    my @steps = ( $short, $short x 5, $long, "$short SELECT 1 / 0;" );
    my ( undef, $output ) =
      $server->psql( 'postgres', join( $measure, @steps, q{} ), on_error_stop => 0 );
    my ( $once, $again, $most, $after_error ) = $output =~ /^kept[|](\d+)/gmx;
    cmp_ok( $once,        '>',  1000,      'scratch memory is kept after a query' );
    cmp_ok( $again,       '==', $once,     'the next queries use it again' );
    cmp_ok( $most,        '<',  17 * 1024, 'at most 16 MB are kept' );
    cmp_ok( $after_error, '<',  16,        'an error frees it' );
}

done_testing();
