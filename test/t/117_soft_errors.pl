# From PostgreSQL 16 on, bad input is a soft error: pg_input_is_valid() and COPY's ON_ERROR go on.
use strict;
use warnings;

use Sql qw(query error_of set_up);
use Test::More;
use TestServer qw(start_server);

my $server  = start_server('soft_errors');
my $version = query( $server, 'SHOW server_version_num' );
plan skip_all => 'soft errors need PostgreSQL 16' if $version < 160_000;

set_up( $server, 'specimens' );
my $small = query( $server, 'SELECT sketch_of(1, 2000, 4, 16)' );

for my $case (
    [ 'hll_minhash',         q{},                          '22P02' ],
    [ 'hll_minhash',         '4801',                       '22P02' ],
    [ 'hll_minhash',         '\x48g1',                     '22P02' ],
    [ 'hll_minhash',         '\x480',                      '22P02' ],
    [ 'hll_minhash',         '\x4801',                     '22P03' ],
    [ 'hll_minhash',         "${small}00",                 '22P03' ],
    [ 'hll_minhash',         '\x4802000e0020000000000000', '0A000' ],
    [ 'hll_minhash(10, 64)', $small,                       '22023' ],
    [ 'hll_minhash[]',       '{"\\\\x4801"}',              '22P03' ],
    [ 'hll_minhash_state',   'state',                      '22P02' ],
    [ 'hll_minhash_state',   '\x5301ff',                   '22P03' ],
    [ 'hll_minhash_tally',   'T01000c000000004801000e00',  '22P02' ],
    [ 'hll_minhash_tally',   '\x540100',                   '22P03' ],
    [ 'hll_minhash_tally',   $small,                       '22P03' ],
    [ 'hll_minhash_tally',   '\x5402',                     '0A000' ],
    [ 'hll_minhash_tally_state', '\x740100',               '22P03' ],
    [ 'hll_minhash_hashval', '1.5',                        '22P02' ],
  )
{
    my ( $type, $input, $sqlstate ) = @{$case};
    my $soft = query( $server,
        "SELECT sql_error_code || ': ' || message FROM pg_input_error_info('$input', '$type')" );
    like( $soft, qr/\A$sqlstate:/x, "a soft error for $type: $soft" );
    like( error_of( $server, "SELECT '$input'::$type" ), qr/\A\Q$soft\E$/mx, 'as the cast gives' );
}

is( query( $server, <<~'SQL' ), 't', 'every form is valid input' );
    SELECT bool_and(pg_input_is_valid(sketch::text, 'hll_minhash')) FROM specimens
    SQL

SKIP: {
    skip 'ON_ERROR needs PostgreSQL 17', 1 if $version < 170_000;
    is( query( $server, <<~"SQL" ), "1|t\n4|t", 'COPY leaves out the bad rows' );
        CREATE TABLE loaded (line integer, sketch hll_minhash);
        COPY loaded FROM STDIN (FORMAT csv, ON_ERROR ignore);
        1,$small
        2,junk
        3,${small}00
        4,$small
        \\.
        SELECT line, sketch = sketch_of(1, 2000, 4, 16) FROM loaded ORDER BY line
        SQL
}

done_testing();
