# A database made under any release works with this library, and ALTER EXTENSION UPDATE gives it the
# catalog of a new install.
use strict;
use warnings;

use Catalog                 qw(catalog_of has_catalog);
use Digest::SHA             qw(sha256_hex);
use PostgreSQL::Test::Utils qw(slurp_file);
use Sql                     qw(query set_up);
use Test::More;
use TestServer qw(start_server);
use Warehouse  qw(contents_of has_contents);

my $server   = start_server( 'update', settings => ['jit = off'] );
my $install  = 'CREATE EXTENSION hll_minhash';
my $update   = 'ALTER EXTENSION hll_minhash UPDATE';
my @releases = map { /release-(.+)/x } glob 'test/fixtures/release-*';

# A released script never changes: a database that has run it would differ from one that runs it now.
my %frozen = (
    'test/fixtures/release-1.0.0/hll_minhash--*.sql' => '5aa22b50338157c2',
    'test/fixtures/release-1.1.0/hll_minhash--*.sql' => '45231fc77775de1e',
    'test/fixtures/release-1.2.0/hll_minhash--*.sql' => 'd9f8b0ecec69cc66',
    'sql/upgrade/1.0.0--1.1.0/*'                     => '8003729891ae04f5',
    'sql/upgrade/1.1.0--1.2.0/*'                     => 'ccaee732f7c5f3c4',
);
for my $parts ( sort keys %frozen ) {
    my $digest = sha256_hex( map { slurp_file($_) } glob $parts );
    is( substr( $digest, 0, 16 ), $frozen{$parts}, "$parts is as released" );
}

sub in_new_database {
    my ($sql) = @_;
    $server->safe_psql( 'template1',
        'DROP DATABASE postgres WITH (FORCE); CREATE DATABASE postgres' );
    return query( $server, $sql );
}

my $new_catalog = catalog_of($server);
my $decoys      = query( $server, <<~'SQL' );
    SELECT DISTINCT format('CREATE FUNCTION %I(point) RETURNS point LANGUAGE sql AS %L;',
                           proname, 'SELECT $1')
    FROM pg_proc WHERE proname ~ '^hll_minhash'
    SQL

for my $release (@releases) {
    in_new_database("$install VERSION '$release'");
    isnt( "@{ catalog_of($server) }", "@{$new_catalog}", "the comparison tells $release from this release" );
    query( $server, $update );
    has_catalog( $server, $new_catalog, "an update from $release gives the catalog of a new install" );
}

query( $server, 'ALTER FUNCTION hll_minhash_cardinality COST 1' );
isnt( "@{ catalog_of($server) }", "@{$new_catalog}", 'the comparison sees one changed cost' );

# An update from the first release runs every upgrade script.
my $old       = "$install VERSION '$releases[0]'";
my %obstacles = (
    'beside a namesake of every function' => $decoys,
    'without plpgsql'                     => 'DROP EXTENSION plpgsql;',
);
for my $where ( sort keys %obstacles ) {
    in_new_database("$obstacles{$where} $install");
    has_catalog( $server, $new_catalog, "an install $where" );
    in_new_database("$old; $obstacles{$where} $update");
    has_catalog( $server, $new_catalog, "an update $where" );
}

my $as_owner = 'ALTER DATABASE postgres OWNER TO owner; SET ROLE owner';
in_new_database("CREATE ROLE owner; $as_owner; $install");
my $owners_catalog = catalog_of($server);
in_new_database("$as_owner; $old; $update");
has_catalog( $server, $owners_catalog, 'an update by an owner who is no superuser' );

in_new_database(qq{CREATE SCHEMA "Odd name"; $install SCHEMA "Odd name"});
my $moved_catalog = catalog_of($server);
in_new_database(
    qq{$old; CREATE SCHEMA "Odd name"; ALTER EXTENSION hll_minhash SET SCHEMA "Odd name"; $update});
has_catalog( $server, $moved_catalog, 'an update after a move to another schema' );

# Every aggregate of 1.0.0 by itself, in parallel and over a moving frame, and every report.
my $answers = <<~'SQL';
    SET search_path = public, sketches;
    SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
    CREATE TEMPORARY VIEW sampled AS
      SELECT * FROM specimens WHERE name IN ('one value', 'exact', 'estimated', 'small derived');
    SELECT md5(hll_minhash_add_agg(id)::text), md5(hll_minhash_add_agg(hash, 6, 32)::text)
    FROM visits;
    SELECT sum(size) FROM (
      SELECT #hll_minhash_add_agg(id::integer) OVER (ORDER BY id ROWS 20 PRECEDING) AS size
      FROM visits) frames;
    SELECT #hll_minhash_union_agg(sketch), #hll_minhash_intersection_agg(sketch),
           hll_minhash_jaccard_agg(sketch)
    FROM sampled;
    SELECT #hll_minhash_union_agg(sketch) OVER pair, #hll_minhash_intersection_agg(sketch) OVER pair,
           hll_minhash_jaccard_agg(sketch) OVER pair
    FROM sampled WINDOW pair AS (ORDER BY name ROWS 1 PRECEDING);
    SELECT #(a.sketch & b.sketch), #(a.sketch || b.sketch), #(a.sketch - b.sketch),
           hll_minhash_containment(a.sketch, b.sketch), hll_minhash_info(a.sketch),
           hll_minhash_intersection_methods(a.sketch, b.sketch)
    FROM sampled a, sampled b ORDER BY a.name, b.name, 6;
    SELECT hll_minhash_overlap_matrix(array_agg(name ORDER BY name), array_agg(sketch ORDER BY name))
    FROM sampled
    SQL

in_new_database($install);
set_up( $server, qw(specimens warehouse) );
my ( $new_contents, $new_answers ) = ( contents_of($server), query( $server, $answers ) );

for my $release (@releases) {
    in_new_database("$install VERSION '$release'");
    set_up( $server, qw(specimens warehouse) );
    my $members = 'members of the extension';
    has_contents(
        $server,
        { %{$new_contents}, $members => contents_of($server)->{$members} },
        "under the catalog of $release"
    );
    is( query( $server, $answers ), $new_answers, "under the catalog of $release: the answers" );
    query( $server, $update );
    has_contents( $server, $new_contents, "after the update from $release" );
    is( query( $server, $answers ), $new_answers, "after the update from $release: the answers" );
}

my ($candidates) = slurp_file('docs/operations.md') =~ /^\#\#[ ]Upgrading\n.*?^```sql\n(.*?)^```/msx;
my $listed = query( $server, $candidates );
like( $listed, qr/\b\Q$_\E\b/x, "the guide's query for what to rebuild lists $_" )
  for 'index by_size', 'column size of table rollups', 'materialized view totals';
unlike( $listed, qr/by_folded|by_sketch/x, 'and no index on a sketch itself' );

is( query( $server, <<~'SQL' ), '14|', 'the sketches that 1.0.0 stored keep count and bounds' );
    SET search_path = public, sketches;
    CREATE TABLE stored (
      name text, count float8, lower_50 float8, upper_50 float8, lower_95 float8, upper_95 float8,
      lower_999 float8, upper_999 float8, sketch hll_minhash
    );
    \copy stored FROM 'test/fixtures/release-1.0.0/sketches.tsv'
    SELECT count(*), string_agg(name, ', ') FILTER (
      WHERE (count, lower_50, upper_50, lower_95, upper_95, lower_999, upper_999) IS DISTINCT FROM
            (#sketch, low.lower, low.upper, usual.lower, usual.upper, high.lower, high.upper))
    FROM stored, hll_minhash_bounds(sketch, 0.5) low, hll_minhash_bounds(sketch) usual,
         hll_minhash_bounds(sketch, 0.999) high
    SQL

done_testing();
