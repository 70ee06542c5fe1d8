# Work for the table of test/setup/search.sql, and the check that its index is sound.
package Search;

use strict;
use warnings;

use Exporter                qw(import);
use PostgreSQL::Test::Utils qw(append_to_file);
use Sql                     qw(query);
use Test::More;

our @EXPORT_OK = qw(index_is_sound workload);

# With each operator, a search returns the rows of a sequential scan in the same order.
sub index_is_sound {
    my ( $server, $when, $table ) = @_;
    $table //= 'sets';
    return is(
        query( $server, "SELECT DISTINCT checked_search(i, '$table') FROM generate_series(1, 6) i" ),
        query( $server, "SELECT count(*) FROM $table" ),
        "$when, the index agrees with a sequential scan"
    );
}

my $SOME_ROW = '(SELECT id FROM sets OFFSET :place LIMIT 1)';
my %SCRIPTS  = (
    insert     => [ 4, 'CALL add_sets(2)' ],
    rollback   => [ 1, 'BEGIN; CALL add_sets(3); ROLLBACK' ],
    update     => [ 6, "UPDATE sets SET users = any_set(:seed) WHERE id = $SOME_ROW" ],
    hot_update => [ 4, "UPDATE sets SET note = :seed WHERE id = $SOME_ROW" ],
    delete     => [ 7, "DELETE FROM sets WHERE id = $SOME_ROW" ],
    vacuum     => [ 2, 'VACUUM (SKIP_LOCKED, INDEX_CLEANUP ON) sets' ],
    search     => [ 2, 'SELECT checked_search(:seed)' ],
);

# A pgbench command, with these options, that changes, vacuums and searches the table from four
# sessions. A search that disagrees with a sequential scan makes it fail.
sub workload {
    my ( $server, @options ) = @_;
    my $variables = "\\set seed random(1, 1000000)\n\\set place random(0, 300)\n";
    for my $name ( sort keys %SCRIPTS ) {
        my ( $weight, $sql ) = @{ $SCRIPTS{$name} };
        my $file = $server->basedir . "/$name.sql";
        append_to_file( $file, "$variables$sql;\n" ) if !-e $file;
        push @options, "--file=$file\@$weight";
    }
    return [ qw(pgbench --no-vacuum --client=4), @options, $server->connstr('postgres') ];
}

1;
