# pg_dump and restore, and COPY, keep every byte and refuse damaged ones.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Sql qw(query error_of set_up);
use Test::More;
use TestServer qw(start_server);
use Warehouse  qw(contents_of has_contents);

my $server    = start_server('dump');
my $directory = PostgreSQL::Test::Utils::tempdir();
set_up( $server, qw(specimens stored_tallies warehouse) );
my $original         = contents_of($server);
my $tallies          = 'SELECT md5(t::text), md5(a::text) FROM tallies t, all_tallies a ORDER BY 1';
my $original_tallies = query( $server, $tallies );

is( query( $server, <<~'SQL' ), 'sketches', 'the whole extension has changed its schema' );
    SELECT DISTINCT schema FROM pg_depend, pg_identify_object(classid, objid, 0)
    WHERE deptype = 'e' AND schema IS NOT NULL
      AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'hll_minhash')
    SQL

my %restorers = (
    plain     => [qw(psql -X --quiet --set=ON_ERROR_STOP=1 --dbname=postgres --file)],
    directory => [qw(pg_restore --exit-on-error --jobs=2 --dbname=postgres)],
);
for my $format ( sort keys %restorers ) {
    my @dump = ( 'pg_dump', "--format=$format", "--file=$directory/$format" );
    push @dump, '--inserts' if $format eq 'plain';
    $server->command_ok( [ @dump, 'postgres' ], "$format dump" );
    $server->safe_psql( 'template1', 'DROP DATABASE postgres; CREATE DATABASE postgres' );
    $server->command_ok( [ @{ $restorers{$format} }, "$directory/$format" ], "$format restore" );
    has_contents( $server, $original, "after a $format restore" );
    is( query( $server, $tallies ), $original_tallies, "after a $format restore: tallies" );
}

query( $server, <<~'SQL' );
    SET search_path = public, sketches;
    CREATE TABLE sent AS SELECT name, sketch, history, hll_minhash_hash(name) FROM rollups;
    CREATE TABLE received (LIKE sent);
    CREATE TABLE smaller (sketch hll_minhash(4, 16))
    SQL

for my $format (qw(text csv binary)) {
    my $file = "'$directory/copy' (FORMAT $format)";
    is( query( $server, <<~"SQL" ), '10|10', "COPY as $format" );
        TRUNCATE received;
        COPY sent TO $file;
        COPY received FROM $file;
        SELECT (SELECT count(*) FROM received), count(*)
          FROM (TABLE sent INTERSECT TABLE received) s
        SQL

    is( query( $server, <<~"SQL" ), $original_tallies, "COPY of tallies as $format" );
        COPY tallies TO $file;
        TRUNCATE tallies;
        COPY tallies FROM $file;
        $tallies
        SQL

    is( query( $server, <<~"SQL" ), 't', "COPY as $format folds to the column's size" );
        SET search_path = public, sketches;
        TRUNCATE smaller;
        COPY (SELECT sketch FROM specimens WHERE name = 'estimated') TO $file;
        COPY smaller FROM $file;
        SELECT (TABLE smaller) = hll_minhash_add_agg(i, 4, 16) FROM generate_series(1, 20000) i
        SQL

    like(
        error_of( $server, <<~"SQL" ), qr/\A22P03: sketch is cut short/, "COPY as $format checks" );
        COPY (SELECT substr(sketch::bytea, 1, 1000) FROM specimens WHERE name = 'exact') TO $file;
        COPY smaller FROM $file
        SQL
}

done_testing();
