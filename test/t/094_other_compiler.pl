# make works with a server whose PGXS names a compiler that is not here, and flags that ours refuses.
use strict;
use warnings;

use File::Basename          qw(dirname);
use Make                    qw(run_make write_scripts);
use PostgreSQL::Test::Utils qw(append_to_file run_command system_or_bail);
use Test::More;

my $directory = PostgreSQL::Test::Utils::tempdir();
my ($pgxs) = run_command( [ $ENV{PG_CONFIG}, '--pgxs' ] );
system_or_bail( 'cp', '-RL', dirname($pgxs) . '/../..', "$directory/pgxs" );
system_or_bail( qw(cp -R Makefile hll_minhash.control mk scripts sql src), $directory );
write_scripts( $directory, pg_config => <<~"SH" );
    [ "\$1" = --pgxs ] && echo $directory/pgxs/src/makefiles/pgxs.mk || exec '$ENV{PG_CONFIG}' "\$@"
    SH

# Some flags are refused by g++ 12, some by clang, and some by every compiler.
append_to_file( "$directory/pgxs/src/Makefile.global", <<~"MAKE" );
    CC = x86_64-elsewhere-cc
    CXX = x86_64-elsewhere-c++
    CFLAGS += -fno-such-option
    CXXFLAGS += -fexcess-precision=standard -Wshadow=compatible-local -Wmissing-variable-declarations
    CXXFLAGS += -fno-such-option -Xclang -no-opaque-pointers -D KEPT -fno-such-option=2 -fno-plt
    CXXFLAGS += --no-such-option 3
    LDFLAGS += -Wl,--no-such-option -Wl,-rpath,/kept
    MAKE

# One file of the shim stands for the library.
my ( $succeeded, $output ) = run_make( '-C', $directory, "PG_CONFIG=$directory/pg_config",
    qw(WERROR=1 V=1 CORE_SOURCES= SHIM_SOURCES=src/pg/functions/sizing.cpp) );
ok( $succeeded, 'the library is compiled and linked, with no warning' ) or diag $output;

my ($compile) = $output =~ /^(c[+][+][ ].*)/mx;
like( $compile, qr/[ ]\Q$_\E[ ]/x, "the compiler gets $_" ) for '-fwrapv', '-D KEPT', '-fno-plt';
like( $output, qr{^c[+][+][ ].*-shared.*-Wl,-rpath,/kept}mx, 'the linker gets the flag that it takes' );
like( $output, qr/^Leaving[ ]out.*[ ]\Q$_\E/mx, "make says that it leaves out $_" )
  for '-fno-such-option', '--no-such-option 3', '-Wl,--no-such-option';

done_testing();
