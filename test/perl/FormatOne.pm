# A second reader of format 1, written from docs/format.md, that shares nothing with the extension.
# Hashes are unsigned 64-bit numbers.
package FormatOne;

use strict;
use warnings;

use Carp       qw(croak);
use Exporter   qw(import);
use List::Util qw(max min uniqnum);

our @EXPORT_OK = qw(read_sketch read_state expected_sketch key_of keys_up_to);

my $HIGHEST_KEY = ( 26 << 39 ) - 1;

sub position_of { my ($hash) = @_; return $hash ^ ( 1 << 63 ) }

sub key_of {
    my ($hash)   = @_;
    my $position = position_of($hash);
    my $shift    = max( 0, length( sprintf '%b', $position ) - 40 );
    return ( $shift << 39 ) + ( $position >> $shift );
}

sub keys_up_to {
    my ( $threshold, @hashes ) = @_;
    return [ uniqnum sort { $a <=> $b } grep { $_ <= $threshold } map { key_of($_) } @hashes ];
}

sub registers_of {
    my ( $p, @hashes ) = @_;
    my @registers = (0) x ( 1 << $p );
    for my $hash ( grep { $_ != 0 } @hashes ) {
        my ($zeros) = sprintf( '%0*b', 64 - $p, $hash >> $p ) =~ /(0*)\z/x;
        my $index = $hash % @registers;
        $registers[$index] = max( $registers[$index], 1 + length $zeros );
    }
    return \@registers;
}

# What read_sketch gives for the exact or estimated sketch of these distinct hashes.
sub expected_sketch {
    my ( $p, $k, @hashes ) = @_;
    if ( @hashes <= max( $k, ( 1 << $p ) / 8 ) ) {
        my @sorted = sort { position_of($a) <=> position_of($b) } @hashes;
        return { form => 'exact', p => $p, k => $k, hashes => \@sorted };
    }
    my $keys = keys_up_to( $HIGHEST_KEY, @hashes );
    splice @{$keys}, $k if @{$keys} > $k;
    return {
        form      => 'estimated',
        p         => $p,
        k         => $k,
        registers => registers_of( $p, @hashes ),
        keys      => $keys,
        threshold => @{$keys} < $k ? $HIGHEST_KEY : $keys->[-1] // 0,
    };
}

# Removes bytes from the front of a string, and unpacks them.
sub take {
    my ( $bytes, $size, $template ) = @_;
    croak 'the bytes are cut short' if length ${$bytes} < $size;
    return unpack $template, substr ${$bytes}, 0, $size, q{};
}

sub read_registers {
    my ( $bytes, $p )      = @_;
    my ( $base,  @halves ) = take( \$bytes, 1 + ( 1 << $p ) / 2, 'C*' );
    my @registers =
      map { $_ < 15 ? $base + $_ : take( \$bytes, 1, 'C' ) } ( map { $_ & 15 } @halves ),
      ( map { $_ >> 4 } @halves );
    croak 'the registers have trailing bytes'   if length $bytes;
    croak 'the base is not the lowest register' if $base != min @registers;
    return \@registers;
}

sub read_keys {
    my ( $bytes, $count ) = @_;
    my @keys;
    while ( @keys < $count ) {
        my $width = take( \$bytes, 1, 'C' );
        my @gaps  = map { unpack 'Q<', pack 'a8', take( \$bytes, $width, 'a*' ) }
          1 .. min( 128, $count - @keys );
        croak 'a block is wider than its gaps'
          if $width > 1 && max(@gaps) >> 8 * ( $width - 1 ) == 0;
        push @keys, ( $keys[-1] // -1 ) + 1 + $_ for @gaps;
    }
    croak 'the keys have trailing bytes' if length $bytes;
    return \@keys;
}

sub read_sketch {
    my ($bytes) = @_;
    my ( $start, $form, $p, $k, $count ) = take( \$bytes, 12, 'a2 C C V V' );
    croak 'not a sketch of format 1' if $start ne "\x48\x01";
    my %sketch = ( form => (qw(exact estimated derived))[$form], p => $p, k => $k );

    if ( $sketch{form} eq 'exact' ) {
        $sketch{hashes} = [ take( \$bytes, 8 * $count, '(Q<)*' ) ];
    }
    else {
        ( $sketch{threshold}, my $key_bytes ) = take( \$bytes, 12, 'Q< V' );
        if ( $sketch{form} eq 'estimated' ) {
            $sketch{registers} =
              read_registers( take( \$bytes, take( \$bytes, 4, 'V' ), 'a*' ), $p );
        }
        else {
            @sketch{qw(lower_99 lower_95 estimate upper_95 upper_99 ceiling origin)} =
              take( \$bytes, 56, '(d<)6 Q<' );
        }
        $sketch{keys} = read_keys( take( \$bytes, $key_bytes, 'a*' ), $count );
    }
    croak 'the sketch has trailing bytes' if length $bytes;
    return \%sketch;
}

# The sketches in an aggregate's state.
sub read_state {
    my ($bytes) = @_;
    my ( $start, $count ) = take( \$bytes, 3, 'a2 C' );
    croak 'not a state of format 1' if $start ne "\x53\x01";
    my @parts = map { read_sketch( take( \$bytes, take( \$bytes, 4, 'V' ), 'a*' ) ) } 1 .. $count;
    croak 'the state has trailing bytes' if length $bytes;
    return @parts;
}

1;
