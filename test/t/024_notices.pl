# The SQL in a notice's hint works wherever the notice can arise: in a query, in a generated column
# and in an index. Each expression is taken from the hint as the server gave it.
# Last, the notices of a parallel query, whose number depends on its workers.
use strict;
use warnings;

use Sql qw(query);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'hints', settings => ['jit = off'] );
query( $server, 'CREATE EXTENSION citext' );

my %places = (
    query  => 'SELECT %s FROM t',
    column => 'ALTER TABLE t ADD s hll_minhash GENERATED ALWAYS AS (%s) STORED',
    index  => 'CREATE INDEX ON t ((%s))',
);

# What the server says of a sketch's expression, over a table that holds these values and an array
# of each.
sub messages_of {
    my ( $values, $place, $expression ) = @_;
    my $sql = sprintf $places{$place}, $expression;
    return ( $server->psql( 'postgres', <<~"SQL" ) )[2];
        CREATE TEMP TABLE t AS SELECT value, ARRAY[value] AS elements FROM ($values) AS v (value);
        $sql
        SQL
}

my $add       = 'hll_minhash_add(NULL, %s)';
my $add_array = 'hll_minhash_from_array(%s)';

# Each expression that follows "as in", "pass", "use" or "or", in order.
sub cures_in {
    my ($messages) = @_;
    my ($hint)     = $messages =~ /^HINT:\s+(.*)$/mx;
    return ( $hint // q{} ) =~ /(?:as[ ]in|pass|[Uu]se|,[ ]or)[ ] (\w+[:(] (?:[^ ,.]|,[ ]')*)/gx;
}

# `$uses` gives each cure's place in an expression. One that the hint keeps to queries has a `!`.
sub hint_works {
    my ( $name, $values, $mistake, @uses ) = @_;
    my @cures = cures_in( messages_of( $values, 'column', $mistake ) );
    is( scalar @cures, scalar @uses, "$name: the hint has each cure" ) or return;
    for my $use (@uses) {
        my $cure = shift @cures;
        for my $place ( $use =~ /^!/ ? 'query' : sort keys %places ) {
            is( messages_of( $values, $place, sprintf $use =~ s/^!//r, $cure ), q{}, "$cure in a $place" );
        }
    }
    return;
}

my %texts = (
    number    => q{'1', '2'},
    decimal   => q{'1.5', '2'},
    uuid      => q{gen_random_uuid()::text, gen_random_uuid()::text},
    date      => q{'2025-01-02', '2025-01-03'},
    timestamp => q{'2025-01-02 03:04Z', '2025-01-03 03:04Z'},
);
for my $name ( sort keys %texts ) {
    my $values = "SELECT unnest(ARRAY[$texts{$name}])";
    my $where  = $name =~ /date|time/ ? q{!} : q{};
    hint_works( $name,     $values, sprintf( $add, 'value' ),          "$where$add", $add );
    hint_works( "$name\[]", $values, sprintf( $add_array, 'elements' ), "$where$add_array", $add_array );
}

my $names = q{SELECT 'Ann'::citext};
hint_works( 'citext', $names, sprintf( $add, 'value' ), $add, $add );
hint_works( 'citext[]', $names, sprintf( $add_array, 'elements' ), $add_array, "!$add_array" );

# A converted value must also hold what was stored: one member.
my $holds_one = 'hll_minhash_empty(14 / (%s = 1)::integer)';
my %stored    = (
    sketch => 'hll_minhash_from_array(ARRAY[7])::bytea',
    tally  => '(SELECT hll_minhash_tally_agg(7))::bytea',
    theta  => q{bytea '\x01030300001acc9315f97dcbbd86a105'},
    hll    => 'hll_minhash_to_hll(hll_minhash_from_array(ARRAY[7]))',
);
for my $name ( sort keys %stored ) {
    my $use = sprintf $holds_one, $name eq 'tally' ? 'hll_minhash_total(%s)' : '(#%s)';
    for my $form ( '%s', '%s::text', q{encode(%s, 'hex')}, q{encode(%s, 'base64')} ) {
        my $values = sprintf "SELECT $form", $stored{$name};
        hint_works( "$name as $form", $values, sprintf( $add, 'value' ), $use, $add );
    }
}

my ( undef, $plan, $messages ) = $server->psql( 'postgres', <<~'SQL' );
    CREATE FUNCTION sketch_of(n integer) RETURNS hll_minhash IMMUTABLE PARALLEL SAFE LANGUAGE sql
      AS $$ SELECT hll_minhash_add_agg(i::text) FROM generate_series(1, n) i $$;
    CREATE TABLE sizes WITH (parallel_workers = 2) AS SELECT 9 AS n FROM generate_series(1, 5000);
    SET parallel_setup_cost = 0;
    EXPLAIN ANALYZE SELECT count(sketch_of(n)) FROM sizes
    SQL
like( $plan, qr/Workers[ ]Launched:[ ]2/x, 'two workers run' );
my $notices = () = $messages =~ /NOTICE:/gx;
ok( $notices >= 1 && $notices <= 3, "each process gives a notice at most once: $notices in all" );

done_testing();
