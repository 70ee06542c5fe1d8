# The SQL examples of the documentation. A ```text block right after a ```sql block is its output.
package DocExamples;

use strict;
use warnings;

use Exporter qw(import);

our @EXPORT_OK = qw(pages with_outputs);

sub pages {
    return ( 'README.md', map {"docs/$_.md"} qw(cookbook format reference search sizing) );
}

# Runs a page's SQL blocks in order, each by $run, which returns what psql prints with --quiet and
# no footer. Returns the page with those outputs.
sub with_outputs {
    my ( $page, $run ) = @_;
    my $with_output = sub {
        my ( $block, $sql, $shown ) = @_;
        my $output = $run->($sql) =~ s/[ ]+$//gmr =~ s/\n*\z/\n/r;
        return defined $shown ? "$block\n```text\n$output```\n" : $block;
    };
    return $page =~ s/^(```sql\n(.*?)^```\n)(\n```text\n.*?^```\n)?/$with_output->( $1, $2, $3 )/gemsr;
}

1;
