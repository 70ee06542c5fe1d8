# Runs the project's Makefile as a user would, among mock programs.
package Make;

use strict;
use warnings;

use Exporter                qw(import);
use IPC::Run                qw(run);
use PostgreSQL::Test::Utils qw(append_to_file);

our @EXPORT_OK = qw(run_make write_scripts);

# Writes each shell script into the directory, under its name.
sub write_scripts {
    my ( $directory, %scripts ) = @_;
    mkdir $directory;
    for my $name ( keys %scripts ) {
        append_to_file( "$directory/$name", "#!/bin/sh\n$scripts{$name}\n" );
        chmod 0755, "$directory/$name";
    }
    return;
}

# Returns whether make succeeded, and all that it printed.
sub run_make {
    my (@arguments) = @_;
    delete local @ENV{qw(MAKEFLAGS MAKELEVEL PG_CONFIG)};
    my $succeeded = run( [ 'make', @arguments ], '>&', \my $output );
    return ( $succeeded, $output );
}

1;
