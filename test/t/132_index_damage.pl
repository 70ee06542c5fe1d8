# Whatever is wrong with the index's file, using it gives an error that says to reindex.
use strict;
use warnings;

use List::Util qw(sum);
use Search     qw(index_is_sound);
use Sql        qw(query error_of set_up);
use Test::More;
use TestServer qw(start_server);

my $server = start_server('damage');
set_up( $server, 'search' );
query( $server, 'CALL add_sets(60); REINDEX INDEX sets_search' );
my $page_size = query( $server, 'SHOW block_size' );

# The server's own checksums would speak first. They are on by default from PostgreSQL 18.
my $has_checksums = query( $server, 'SHOW data_checksums' ) eq 'on';
$server->stop;
$server->command_ok( [ 'pg_checksums', '--disable', $server->data_dir ], 'checksums are off' )
  if $has_checksums;
$server->start;

# Changes the file of each index. A change gets the file's pages, and edits that list.
sub edit_files {
    my (%changes) = @_;
    my %paths = map { $_ => query( $server, "SELECT pg_relation_filepath('$_')" ) } keys %changes;
    $server->stop;
    for my $index ( keys %changes ) {
        open my $file, '+<:raw', $server->data_dir . "/$paths{$index}" or die "$index: $!\n";
        read $file, my $bytes, -s $file;
        my @pages = unpack "(a$page_size)*", $bytes;
        $changes{$index}->( \@pages );
        seek $file, 0, 0;
        truncate $file, 0;
        print {$file} @pages;
        close $file or die "$index: $!\n";
    }
    $server->start;
    return;
}

# Offsets in a page: its header's pd_lower and pd_special, its words, and its last 8 bytes.
my ( $LOWER, $SPECIAL, $WORDS, $CHECKSUM, $VERSION ) = ( 12, 16, 24, -8, -4 );

sub put {
    my ( $block, $offset, $format, $value ) = @_;
    my $bytes = pack $format, $value;
    return sub { substr $_[0][$block], $offset, length $bytes, $bytes };
}

# The same change, with the checksum made to fit it.
sub sealed {
    my ( $block, @where_and_what ) = @_;
    return sub {
        my ($pages) = @_;
        put( $block, @where_and_what )->($pages);
        my $length = unpack( "x$LOWER S", $pages->[$block] ) - $WORDS;
        my @words  = unpack 'L*', substr $pages->[$block], $WORDS, $length;
        put( $block, $CHECKSUM, 'L', sum( $block * $page_size, scalar @words, @words ) % 2**32 )
          ->($pages);
    };
}

my $blank  = "\0" x $page_size;
my %faults = (
    blank_page     => [ put( 2, 0, 'a*', $blank ),                qr/block 2.*not a page of/s ],
    blank_metapage => [ put( 0, 0, 'a*', $blank ),                qr/block 0.*not a page of/s ],
    later_version  => [ put( 1, $VERSION, 'S', 2 ),               qr/version 2 at block 1, expected/ ],
    short_lower    => [ put( 1, $LOWER, 'S', 8 ),                 qr/block 1.*header/s ],
    moved_special  => [ put( 1, $SPECIAL, 'S', $page_size ),      qr/block 1.*header/s ],
    lost_entries   => [ put( 1, $LOWER, 'S', $WORDS ),            qr/block 1.*checksum/s ],
    wrong_tid      => [ put( 1, $WORDS, 'L', 2**32 - 1 ),         qr/block 1.*checksum/s ],
    wrong_key      => [ put( 2, 3000, 'L', 12_345 ),              qr/block 2.*checksum/s ],
    wrong_count    => [ put( 0, $WORDS, 'L', 2 ),                 qr/block 0.*checksum/s ],
    endless_entry  => [ sealed( 1, $WORDS + 4, 'L', 2**32 - 1 ),  qr/block 1.*malformed/s ],
    no_pages       => [ sealed( 0, $WORDS, 'L', 0 ),              qr/block 0.*no metapage/s ],
    copied_page    => [ sub { $_[0][2] = $_[0][1] },              qr/block 2.*checksum/s ],
    cut_short      => [ sub { splice @{ $_[0] }, 2 },             qr/block 2.*missing/s ],
    emptied        => [ sub { @{ $_[0] } = () },                  qr/block 0.*missing/s ],
);

query( $server, <<~"SQL" ) for keys %faults;
    CREATE TABLE $_ AS TABLE sets;
    CREATE INDEX ${_}_search ON $_ USING hll_minhash (users) WITH (optimism = 100)
    SQL

# A crash can leave a blank page at the end of the file, and that is no damage.
edit_files( sets_search => sub { push @{ $_[0] }, $blank },
    map { ( "${_}_search" => $faults{$_}[0] ) } keys %faults );

my $to_reindex = qr/\AXX002: index "\w+" .*HINT:  Please REINDEX it/s;
for my $table ( sort keys %faults ) {
    my $error = error_of( $server, "SELECT checked_search(1, '$table')" );
    like( $error, $_, "a search reports $table" ) for $to_reindex, $faults{$table}[1];
    like( error_of( $server, "VACUUM $table" ), $to_reindex, "VACUUM reports $table" );
}
like( error_of( $server, "INSERT INTO $_ VALUES (0, NULL)" ), $to_reindex, "an insert reports $_" )
  for qw(blank_metapage cut_short);

for my $table ( sort keys %faults ) {
    is( query( $server, "REINDEX TABLE $table; SELECT checked_search(1, '$table')" ),
        '60', "REINDEX mends $table" );
}

index_is_sound( $server, 'with a blank page at the end' );
query( $server, 'CALL add_sets(60)' );
index_is_sound( $server, 'when inserts have taken that page' );

# The free space map is only a hint, and after a crash it can name pages that are not in use.
query( $server, 'DELETE FROM sets; VACUUM sets' );
edit_files( sets_search => sub { sealed( 0, $WORDS, 'L', 2 )->(@_); splice @{ $_[0] }, 2 } );
query( $server, 'CALL add_sets(60)' );
index_is_sound( $server, 'with a free space map that is ahead of the file' );

done_testing();
