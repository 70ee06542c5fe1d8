# A second writer of a tally's format 1, written from docs/format.md, that shares nothing with the
# extension. Amounts are Math::BigInt millionths.
package TallyOne;

use strict;
use warnings;

use Exporter   qw(import);
use FormatOne  qw(key_of read_sketch);
use List::Util qw(reduce);
use Math::BigInt;

our @EXPORT_OK = qw(write_tally);

my %KINDS = (
    sum => { byte => 0, combine => sub { $_[0] + $_[1] } },
    min => { byte => 1, combine => sub { $_[0] < $_[1] ? $_[0] : $_[1] } },
    max => { byte => 2, combine => sub { $_[0] > $_[1] ? $_[0] : $_[1] } },
);

sub combined {
    my ( $kind, @amounts ) = @_;
    return reduce { $KINDS{$kind}{combine}->( $a, $b ) } @amounts;
}

# A string of 0 and 1, the lowest bit first, which ends at the highest bit that is set.
sub bits_of {
    my ($number) = @_;
    return $number == 0 ? q{} : scalar reverse $number->to_bin;
}

sub varint {
    my ($number) = @_;
    my $bits     = bits_of( $number < 0 ? -2 * $number - 1 : 2 * $number );
    my @groups   = map { ord pack 'b*', $_ } $bits =~ /(.{1,7})/gx;
    my $highest  = pop @groups // 0;
    return pack 'C*', ( map { $_ | 0x80 } @groups ), $highest;
}

sub block {
    my @quotients = @_;
    my $least     = combined( 'min', @quotients );
    my $width     = length bits_of( combined( 'max', @quotients ) - $least );
    my $excesses  = join q{}, map { substr bits_of( $_ - $least ) . '0' x $width, 0, $width } @quotients;
    return varint($least) . pack 'C b*', $width, $excesses;
}

sub packed_amounts {
    my @amounts = @_;
    return q{} if !@amounts;
    my $divisor   = Math::BigInt::bgcd(@amounts)->babs || Math::BigInt->bone;
    my @quotients = map { scalar $_ / $divisor } @amounts;
    my $bytes     = varint($divisor);
    $bytes .= block( splice @quotients, 0, 32 ) while @quotients;
    return $bytes;
}

# The tally of rows, each [hash, amount], whose hashes have the sketch with these bytes.
sub write_tally {
    my ( $kind, $sketch_bytes, @rows ) = @_;
    my $sketch = read_sketch($sketch_bytes);
    my %amounts_of;
    push @{ $amounts_of{ $sketch->{hashes} ? $_->[0] : key_of( $_->[0] ) } }, $_->[1] for @rows;
    my @amounts =
      map { combined( $kind, @{ $amounts_of{$_} } ) } @{ $sketch->{hashes} // $sketch->{keys} };
    my $total = combined( 'sum', Math::BigInt->bzero, $kind eq 'sum' ? map { $_->[1] } @rows : () );
    return
        pack( 'a C C V', 'T', 1, @rows ? $KINDS{$kind}{byte} : 0, length $sketch_bytes )
      . varint($total)
      . $sketch_bytes
      . packed_amounts(@amounts);
}

1;
