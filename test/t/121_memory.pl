# Errors and cancels leave nothing behind in a backend, and a cancel ends a call midway.
use strict;
use warnings;

use Sql qw(query error_of load_module set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'memory',
    settings => [ 'jit = off', 'log_min_messages = fatal', 'client_min_messages = warning' ] );
load_module( $server, 'backend_probe' );
set_up( $server, 'specimens' );

# The errors come from the core, from the shim and from the server, some with large values in hand.
query( $server, <<~'SQL' );
    CREATE VIEW operands AS
      SELECT a.sketch AS a, b.sketch AS no_sample, c.sketch AS derived
      FROM specimens a, specimens b, specimens c
      WHERE (a.name, b.name, c.name) = ('estimated', 'no sample', 'derived');
    CREATE TABLE mistakes AS SELECT format('SELECT %s FROM operands', unnest(ARRAY[
      $$('\x4' || left(pg_typeof(a)::text, 1))::hll_minhash$$,
      $$overlay(a::bytea PLACING '\xff' FROM length(a::bytea) - 1)::hll_minhash$$,
      $$substr(a::bytea, 1, 9000)::hll_minhash$$,
      $$'\x5301ff'::text::hll_minhash_state$$,
      $$hll_minhash_from_hll('\x148b7f00')$$,
      'hll_minhash_to_hll(derived)',
      'hll_minhash_empty(99)',
      'hll_minhash_fold(a, 20, 8192)',
      'a - no_sample',
      'derived % no_sample',
      'hll_minhash_union(a, derived, no_sample)',
      'hll_minhash_overlap(a, derived, 2)',
      $$hll_minhash_overlap_matrix('{a, b, c}', ARRAY[a, derived, no_sample])$$,
      'hll_minhash_required_p(1e-9)',
      'hll_minhash_add(a, point(1, 2))',
      'hll_minhash_union_step(NULL, a)',
      '(SELECT hll_minhash_add_agg(i, 14, 8192 + i / 200) FROM generate_series(1, 200) i)',
      '(SELECT hll_minhash_jaccard_agg(s) FROM unnest(ARRAY[a, derived, no_sample]) s)',
      'ARRAY(SELECT hll_minhash_union_agg(s) OVER (ROWS 1 PRECEDING)
             FROM unnest(ARRAY[a, derived, no_sample]) s)',
      'hll_minhash_intersection(VARIADIC array_fill(NULL::hll_minhash, ARRAY[10001]))'
    ])) AS query;

    CREATE FUNCTION catch_errors(rounds integer) RETURNS integer LANGUAGE plpgsql AS $$
    DECLARE
      mistake text;
      caught integer = 0;
    BEGIN
      FOR mistake IN SELECT query FROM mistakes, generate_series(1, rounds) LOOP
        BEGIN
          EXECUTE mistake;
          RAISE 'no error from %', mistake;
        EXCEPTION WHEN data_exception OR feature_not_supported OR program_limit_exceeded
                    OR datatype_mismatch THEN
          caught = caught + 1;
        END;
      END LOOP;
      RETURN caught;
    END $$;

    CREATE TABLE large AS
      SELECT n, sketch_of(n * 1000, n * 1000 + 1100000, 20, 1048576) AS sketch
      FROM generate_series(1, 2) n;
    CREATE AGGREGATE sets_state(text, hll_minhash) (SFUNC = hll_minhash_sets_step, STYPE = bytea);
    CREATE SEQUENCE finished
    SQL

# Each call takes far longer than the timer that cancels it. A sequence counts those that return all
# the same, and the matrix ends in two operands that it would refuse.
my $largest = 'cancelling_soon(ARRAY(SELECT sketch FROM large, generate_series(1, 4)))';
my %calls   = (
    ( map { $_ => "VARIADIC $largest" } qw(union intersection intersection_cardinality jaccard) ),
    ( map { $_ => "ARRAY(SELECT generate_series(1, 8)::text), $largest" } qw(venn funnel reach_curve) ),
    frequency      => $largest,
    evaluate       =>
      "'(1 & !2) | (3 & 4) | (5 & !6) | (7 & 8)', ARRAY(SELECT generate_series(1, 8)::text), $largest",
    at_least       => "2, $largest",
    sets_final     => <<~'SQL',
        cancelling_soon((SELECT sets_state(n || '.' || i, sketch) FROM large, generate_series(1, 4) i))
        SQL
    overlap_matrix => <<~'SQL',
        array_fill(text '', '{302}'),
        cancelling_soon((SELECT array_fill(a, '{300}') || ARRAY[derived, no_sample] FROM operands))
        SQL
);
for my $name ( sort keys %calls ) {
    like( error_of( $server, "SELECT hll_minhash_$name($calls{$name}), nextval('finished')" ),
        qr/\A57014:/, "a call of $name is cancelled" );
}
is( query( $server, 'SELECT is_called FROM finished' ), 'f', 'none of them ran to its end' );

# Runs the work once to fill the server's caches, and gives the growth over a second run.
sub growth_over {
    my ( $warm_up, $work ) = @_;
    my $measure = 'SELECT heap_in_use(), sum(used_bytes) FROM pg_backend_memory_contexts;';
    my ( undef, $output, $errors ) =
      $server->psql( 'postgres', "$measure $warm_up; $measure $work; $measure",
        on_error_stop => 0 );
    my ( undef, undef, @sizes ) = $output =~ /^(\d+)[|](\d+)$/gmx;
    @sizes == 4 or BAIL_OUT("the backend was not measured: $errors");
    my %run = ( heap => $sizes[2] - $sizes[0], contexts => $sizes[3] - $sizes[1] );
    note explain \%run;
    return { %run, output => $output, errors => $errors };
}

my $held = growth_over( 'SELECT 1', q{PREPARE held AS SELECT '} . 'x' x 20_000 . q{'} );
cmp_ok( $held->{$_}, '>', 20_000, "the measure of the $_ sees 20 KB that are held" )
  for qw(heap contexts);

# The least that malloc or palloc can leak is 16 bytes, and any one kind of error comes 500 times.
my $errors = growth_over( 'SELECT catch_errors(25)', 'SELECT catch_errors(500)' );
is( $errors->{errors}, q{}, 'each mistake is refused cleanly' );
like( $errors->{output}, qr/^10000$/m, '10,000 errors were caught' );
cmp_ok( $errors->{$_}, '<', 8000, "errors leave the $_ flat" ) for qw(heap contexts);

my $endless   = 'FROM operands, (SELECT generate_series(1, cancelling_soon(2000000000)) AS i) s';
my $cancelled = join q{;},
  map { "SELECT $_" } (
    "hll_minhash_add_agg(i) $endless",
    "hll_minhash_add_agg(i / 3.0, 20, 1048576) $endless",
    ( map { "hll_minhash_${_}_agg(a) $endless" } qw(union precise_union intersection jaccard) ),
    "hll_minhash_sets_agg((i % 3)::text, a) $endless",
    "sum(hll_minhash_add(a, i) % derived) $endless",
    "max(#u) FROM (SELECT hll_minhash_union_agg(a) OVER (ROWS 30 PRECEDING) AS u $endless) w",
    ( map { "count(hll_minhash_$_(a, derived, a)) $endless" } qw(union jaccard) ),
    "count(*) FROM (SELECT hll_minhash_overlap_matrix('{a, b}', ARRAY[a, derived]) $endless) m",
  );
my $cancels = growth_over( "$cancelled; $cancelled", join q{;}, ($cancelled) x 5 );
is( scalar( () = $cancels->{errors} =~ /canceling statement/g ),
    24 + 60, '60 queries were cancelled' );
cmp_ok( $cancels->{$_}, '<', 8000, "cancels leave the $_ flat" ) for qw(heap contexts);

# The scan runs outside any function, so nothing but the query itself frees what a call leaves.
for my $call (
    q{intersection_methods(s, s)},
    q{overlap_matrix('{a}', ARRAY[s])},
    q{venn('{a}', ARRAY[s])},
  )
{
    cmp_ok( query( $server, <<~"SQL" ), '<', 20_000, "5,000 calls of $call leave the heap flat" );
        SELECT max(heap) - min(heap) FROM (
          SELECT i, heap_in_use() AS heap
          FROM (SELECT i, hll_minhash_add(NULL, i) AS s
                FROM (SELECT generate_series(1, 6000) AS i) numbers OFFSET 0) sketches,
               hll_minhash_$call OFFSET 0) readings
        WHERE i > 1000
        SQL
}

done_testing();
