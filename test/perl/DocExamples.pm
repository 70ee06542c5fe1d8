# The SQL examples of the documentation. A ```text block right after a ```sql block is its output.
package DocExamples;

use strict;
use warnings;

use Exporter qw(import);

our @EXPORT_OK = qw(pages recipe_pages read_page section sql_blocks database_of run_page);

# The pages whose outputs are compared with exact SQL.
sub recipe_pages {
    return ( 'README.md', map {"docs/$_.md"} qw(cookbook rollups activity audiences ranking tallies) );
}

# The pages whose SQL blocks all run, in order.
sub pages {
    return ( recipe_pages(),
        map {"docs/$_.md"} qw(format hashing near-duplicates search sizing troubleshooting) );
}

sub read_page {
    my ($path) = @_;
    open my $file, '<', $path or die "cannot read $path: $!\n";
    my $page = do { local $/ = undef; <$file> };
    close $file;
    return $page;
}

# The text from a heading to the next one of any level.
sub section {
    my ( $path, $heading ) = @_;
    my ($text) = read_page($path) =~ /^\#+[ ]\Q$heading\E\n(.*?)(?:^\#+[ ]|\z)/msx;
    return $text // die "$path has no heading \"$heading\"\n";
}

sub sql_blocks {
    my ($text) = @_;
    return $text =~ /^```sql\n(.*?)^```/gms;
}

sub database_of {
    my ($path) = @_;
    return lc( $path =~ s{.*/|-|[.]md\z}{}gr );
}

# A page that links to the cookbook's example data starts with a copy of it.
sub create_database {
    my ( $path, $psql ) = @_;
    my $database = database_of($path);
    if ( read_page($path) !~ /[(]cookbook[.]md\#the-example-data[)]/x ) {
        $psql->( 'postgres', "CREATE DATABASE $database" );
        $psql->( $database,  'CREATE EXTENSION hll_minhash' ) if $path ne 'README.md';
        return $database;
    }
    if ( $psql->( 'postgres', 'SELECT datname FROM pg_database' ) !~ /example_data/ ) {
        $psql->( 'postgres',     'CREATE DATABASE example_data' );
        $psql->( 'example_data', $_ )
          for 'CREATE EXTENSION hll_minhash',
          sql_blocks( section( 'docs/cookbook.md', 'The example data' ) );
    }
    $psql->( 'postgres', "CREATE DATABASE $database TEMPLATE example_data" );
    return $database;
}

# Runs a page's SQL blocks in a new database, and returns the page with their outputs.
# $psql->($database, $sql) returns what psql prints with --quiet and no footer.
sub run_page {
    my ( $path, $psql ) = @_;
    my $database    = create_database( $path, $psql );
    my $with_output = sub {
        my ( $block, $sql, $shown ) = @_;
        my $output = $psql->( $database, $sql ) =~ s/[ ]+$//gmr =~ s/\n*\z/\n/r;
        return defined $shown ? "$block\n```text\n$output```\n" : $block;
    };
    return read_page($path) =~
      s/^(```sql\n(.*?)^```\n)(\n```text\n.*?^```\n)?/$with_output->( $1, $2, $3 )/gemsr;
}

1;
