# Conversion from and to the real postgresql-hll.
use strict;
use warnings;

use DocExamples qw(section sql_blocks);
use Needs       qw(skip_all_without);
use Test::More;
use TestServer qw(start_server);

skip_all_without('postgresql-hll');
my $server = start_server('migration');

sub query    { my ($sql) = @_; return $server->safe_psql( 'postgres', $sql ) }
sub error_of { my ($sql) = @_; return ( $server->psql( 'postgres', $sql ) )[2] }

sub example_under {
    my ($heading) = @_;
    return ( sql_blocks( section( 'docs/migration.md', $heading ) ) )[0];
}

query(<<~'SQL');
    CREATE EXTENSION hll;
    CREATE FUNCTION theirs(first bigint, last bigint, log2m integer = 11, regwidth integer = 5,
        expthresh bigint = -1, sparseon integer = 1) RETURNS hll LANGUAGE sql AS $$
      SELECT coalesce(hll_add_agg(hll_hash_bigint(i), log2m, regwidth, expthresh, sparseon),
                      hll_empty(log2m, regwidth, expthresh, sparseon))
      FROM generate_series(first, last) i $$;
    CREATE FUNCTION ours(first bigint, last bigint, p integer = 14, k integer = 8192)
      RETURNS hll_minhash LANGUAGE sql AS
      $$ SELECT hll_minhash_add_agg(i, p, k) FROM generate_series(first, last) i $$;

    -- The sizes lie on both sides of each change of form, theirs and ours.
    CREATE TABLE cases AS
      SELECT *, theirs(1, n, log2m, regwidth, expthresh, sparseon) AS hll
      FROM unnest('{0, 1, 2, 10, 11, 160, 161, 256, 257, 700, 900, 1280, 1281, 4000, 8192, 8193,
                    50000}'::integer[]) n,
           (VALUES (11, 5, -1, 1), (14, 5, -1, 1), (4, 5, -1, 1), (7, 4, 0, 1), (12, 6, 1024, 0),
                   (13, 7, 0, 0), (17, 5, 2, 1)) m(log2m, regwidth, expthresh, sparseon);
    SQL

is( query('SELECT array_agg(DISTINCT hll_type(hll)) FROM cases'),
    '{1,2,3,4}', 'the cases hold EMPTY, EXPLICIT, SPARSE and FULL values' );

# Passes if the condition holds in every case, and lists the others.
sub holds {
    my ( $condition, $name ) = @_;
    return is( query("SELECT n, log2m FROM cases WHERE ($condition) IS NOT TRUE"), q{}, $name );
}

my $modifiers = 'log2m, regwidth, expthresh, sparseon';

holds( "hll_minhash_to_hll(ours(1, n, greatest(14, log2m)), $modifiers) = hll_send(hll)",
    'an export has the bytes of a direct build' );
holds( <<~"SQL", 'an export merges as a direct build does' );
    hll_minhash_to_hll(ours(1, n, greatest(14, log2m)), $modifiers)::hll
      || theirs(n / 2, n + 500, $modifiers) = hll || theirs(n / 2, n + 500, $modifiers)
    SQL
holds( <<~"SQL", 'an import can be exported again, unless it had more hashes than fit' );
    (hll_minhash_to_hll(hll_minhash_from_hll(hll), $modifiers)::hll = hll)
      <> (hll_type(hll) = 2 AND n > 2 ^ log2m / 8)
    SQL
holds( <<~"SQL", 'an import merges with a new sketch, and counts no id twice' );
    hll_minhash_to_hll(hll_minhash_from_hll(hll) || ours(n / 2 + 1, n + 20000, log2m), $modifiers)
      = hll_send(theirs(1, n + 20000, $modifiers))
    SQL
holds( <<~'SQL', 'that union is a direct build, unless a narrow regwidth capped a register' );
    regwidth < 5 OR hll_minhash_from_hll(hll) || ours(n / 2 + 1, n + 20000, log2m)
      = ours(1, n + 20000, log2m, CASE n WHEN 0 THEN 8192 ELSE 0 END)
    SQL

# The error of 16 registers is far from normal, so there the yardstick is postgresql-hll's own count.
holds( <<~'SQL', 'an import counts to within three standard errors' );
    CASE log2m WHEN 4 THEN abs((#hll_minhash_from_hll(hll)) - (#hll)) <= 0.1 * n + 0.5
               ELSE abs((#hll_minhash_from_hll(hll)) - n) <= 3 * 1.04 / sqrt(2 ^ log2m) * n + 0.5 END
    SQL
holds( <<~'SQL', 'EXPLICIT stays exact while it fits' );
    hll_type(hll) > 2 OR hll_minhash_from_hll(hll) = hll_minhash_fold(ours(1, n), log2m, 0)
    SQL
holds( <<~'SQL', 'an hll, its bytes and its text import alike' );
    hll_minhash_from_hll(hll) = ALL (ARRAY[hll_minhash_from_hll(hll_send(hll)),
                                           hll_minhash_from_hll(hll::text)])
    SQL

is( query(<<~'SQL'), 't|t', 'exports merge into live columns' );
    CREATE TABLE live (plain hll, large hll(14, 5));
    INSERT INTO live VALUES (theirs(1, 30000), theirs(1, 30000, 14));
    UPDATE live SET plain = plain || hll_minhash_to_hll(ours(20000, 60000))::hll,
                    large = large || hll_minhash_to_hll(ours(20000, 60000), 14, 5)::hll;
    SELECT plain = theirs(1, 60000), large = theirs(1, 60000, 14) FROM live
    SQL

query( example_under('From postgresql-hll') =~ s/daily/live/r =~ s/users/large/gr );
is( query('SELECT large = ours(1, 60000, 14, 0) FROM live'), 't', 'a column changes its type in place' );

is( query(<<~'SQL'), 't', 'an exact import can be given a sample' );
    SELECT hll_minhash_from_hll(theirs(1, 100))::hll_minhash(14, 8192) || ours(50, 20000)
         = ours(1, 20000)
    SQL

is( query(<<~'SQL'), 't', 'an overlap with an import has bounds that hold the truth' );
    SELECT 30000 BETWEEN intersection_lower AND intersection_upper
    FROM hll_minhash_overlap(hll_minhash_from_hll(theirs(1, 60000, 14)), ours(30001, 90000), 0.99)
    SQL

# Each pair is what postgresql-hll was given, and what the guide says to write for it now.
my $uuid         = 'md5(i::text)::uuid';
my @equivalences = (
    [ 'hll_hash_bigint(i)',              'i' ],
    [ 'hll_hash_text(i::text)',          'i::text' ],
    [ 'hll_hash_bytea(int4send(i))',     'int4send(i)' ],
    [ "hll_hash_any($uuid)",             $uuid ],
    [ 'hll_hash_any(i::bigint)',         'i' ],
    [ 'hll_hash_bigint(i, 123)',         'hll_minhash_hash(i, 123)' ],
    [ 'hll_hash_integer(i)',             'hll_hash_integer(i)::text::hll_minhash_hashval' ],
    [ 'hll_hash_bigint(i, 1)',           'hll_hash_bigint(i, 1)::text::hll_minhash_hashval' ],
    [ 'hll_hash_integer(i)',             'four_bytes(i)' ],
    [ 'hll_hash_any(i)',                 'four_bytes(i)' ],
    [ 'hashint4(i)::hll_hashval',        'hashint4(i)::bigint::hll_minhash_hashval' ],
);
query( example_under('Keep hashing the same way') );
for my $pair (@equivalences) {
    my ( $before, $now ) = @{$pair};
    is( query(<<~"SQL"), 't', "$before continues as $now" );
        SELECT hll_minhash_from_hll(hll_add_agg($before)) = hll_minhash_add_agg($now, 11, 0)
        FROM generate_series(-2500, 2500) i
        SQL
}

is( query(<<~'SQL'), '200', 'ids hashed as integer are otherwise counted twice' );
    SELECT #(hll_minhash_from_hll(hll_add_agg(hll_hash_integer(i))) || hll_minhash_add_agg(i))
    FROM generate_series(1, 100) i
    SQL

is( query(<<~'SQL'), 't', 'a hash with nothing above its index is left out, as they leave it out' );
    SELECT hll_minhash_to_hll(hll_minhash_add_agg(i::hll_minhash_hashval), expthresh => 0)::hll
         = hll_add_agg(i::hll_hashval, 11, 5, 0)
    FROM generate_series(2000::bigint, 2100) i
    SQL

is( query(<<~'SQL'), '0|t', 'entries shorter than a byte survive in postgresql-hll' );
    SELECT count(*) FILTER (WHERE hll_minhash_from_hll(export::hll || hll_empty(4, 3, 0, 1))
                                  <> hll_minhash_from_hll(export)),
           bool_or(hll_type(export::hll) = 3)
    FROM generate_series(1, 200, 10) i, generate_series(0, 9) n,
         hll_minhash_to_hll(ours(i, i + n), 4, 3, 0) export
    SQL

# The cast from text validates a value; the one from bytea does not.
is( query(<<~'SQL'), 't|', 'postgresql-hll reads what any settings up to its log2m give' );
    SET client_min_messages = warning;
    WITH sketches AS MATERIALIZED (
      SELECT n, ours(1, n, 17, 32768) AS sketch FROM unnest('{0, 1, 8192, 16383, 16384, 32769}'::integer[]) n
    ), exports AS MATERIALIZED (
      SELECT n, log2m, regwidth, expthresh, sparseon,
             hll_minhash_to_hll(sketch, log2m, regwidth, expthresh, sparseon)::text::hll AS hll
      FROM sketches, unnest('{4, 11, 16, 17}'::integer[]) log2m, generate_series(5, 8) regwidth,
           unnest('{-1, 0, 8192, 16384, 1073741824}'::bigint[]) expthresh, generate_series(0, 1) sparseon
    )
    SELECT count(*) = 960, min((n, log2m, regwidth, expthresh, sparseon)::text) FILTER (
      WHERE abs((#hll_minhash_from_hll(hll)) - n) > 4 * 1.04 / sqrt(2 ^ log2m) * n)
    FROM exports
    SQL
is( query(<<~'SQL'), '2|16383|3|t', 'an export holds no more whole hashes than it reads' );
    SELECT hll_type(most), #most, hll_type(more), abs((#more) - 16384) < 150
    FROM CAST(hll_minhash_to_hll(ours(1, 16383, 17, 16384), 17, 8) AS hll) most,
         CAST(hll_minhash_to_hll(ours(1, 16384, 17, 16384), 17, 8) AS hll) more
    SQL

for my $settings ( '17, 7, 8192', '18, 5, -1', '11, 8, -1', '11, 5, 16384' ) {
    my $supported = error_of("SELECT hll_empty($settings)") eq q{};
    my $messages =
      error_of("SELECT hll_minhash_to_hll(ours(1, n), $settings) FROM generate_series(1, 3) n");
    is(
        scalar( () = $messages =~ /NOTICE: +postgresql-hll does not support/g ),
        $supported ? 0 : 1,
        "an export at ($settings) says so once if postgresql-hll refuses those settings"
    );
}

like(
    error_of('SELECT hll_minhash_from_hll(theirs(1, 100000, 11, 3))'),
    qr/outgrown regwidth 3/,
    'saturated registers are refused'
);
like(
    error_of(q{SELECT hll_minhash_from_hll('\x108b7f'::hll)}),
    qr/cannot import an UNDEFINED hll/,
    'the undefined value is refused'
);

done_testing();
