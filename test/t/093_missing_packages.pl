# "make demo" says what it will install before it uses sudo, leaves the clusters alone, and changes
# nothing on the system but through apt. sudo, apt and the programs that packages call are mocks.
use strict;
use warnings;

use Make qw(run_make write_scripts);
use PostgreSQL::Test::Utils;
use Test::More;

my $mocks = PostgreSQL::Test::Utils::tempdir();
local $ENV{PATH} = "$mocks:$ENV{PATH}";

write_scripts( "$mocks/system",
    map { $_ => qq{echo "system: $_ \$*"} } qw(pg_createcluster invoke-rc.d deb-systemd-invoke) );
write_scripts(
    $mocks,
    'sudo'       => 'echo "sudo: $*"; exec "$@"',
    'pg_config'  => 'exit 1',
    'dpkg-query' => 'case $* in *Provides*) printf "installed,%s,\n" g++ make $INSTALLED ;; esac',
    'apt-cache'  => 'echo "  Depends: postgresql-15"',
    'apt-config' => qq{echo "path='$mocks/system'"},
    'apt-get'    => <<~"SH" );
        PATH=$mocks/system
        case \$* in
          update*) exit ;;
          *--simulate*) echo "Inst postgresql-15 \$UPGRADE_FROM(15.9 Debian)"; exit ;;
        esac
        [ -z "\$SIGNAL" ] || { kill -"\$SIGNAL" \$PPID; exit 1; }
        for word; do
          case \$word in DPkg::Path=*) PATH=\${word#*=} ;; esac
        done
        pg_createcluster -u postgres 15 main
        invoke-rc.d --skip-systemd-native postgresql start
        deb-systemd-invoke start postgresql.service
        invoke-rc.d cron restart
        deb-systemd-invoke restart cron.service
        SH

# The programs that were run through sudo.
sub run_as_root {
    my ($output) = @_;
    return join ', ', $output =~ /^sudo:[ ] (?:env[ ] (?:\S+=\S+[ ])+)? (\S+[ ]\S+)/gmx;
}
my $apt_alone = 'apt-get update, invoke-rc.d postgresql, apt-get install';

my ( $succeeded, $output ) = run_make('packages-demo');
ok( $succeeded, 'the missing packages are installed' ) or diag $output;
my ($said_first) = split /^sudo:/mx, $output;
like( $said_first, qr/\Q$_\E/x, "before any sudo, it says \"$_\"" )
  for 'missing: libboost-dev libhwy-dev postgresql-NN postgresql-server-dev-NN', 'through sudo';
is( run_as_root($output), $apt_alone, 'root runs apt, and tries a stand-in' );
is_deeply(
    [ $output =~ /^system:[ ](.*)/gmx ],
    [ 'invoke-rc.d cron restart', 'deb-systemd-invoke restart cron.service' ],
    'no cluster is created or started, and other services are handled as ever'
);

for my $signal (qw(TERM KILL)) {
    local $ENV{SIGNAL} = $signal;
    ( $succeeded, $output ) = run_make('demo');
    ok( !$succeeded, "SIG$signal during the installation stops the demo" );
    is( run_as_root($output), $apt_alone, 'and root has written no file that could be left behind' );
}

{
    local $ENV{UPGRADE_FROM} = '[15.8] ';
    ( undef, $output ) = run_make('demo');
    like( $output, qr/would upgrade your PostgreSQL/, 'an upgrade of the server is refused' );
    is( run_as_root($output), 'apt-get update', 'and nothing is installed' );
}

{
    local $ENV{INSTALLED} = 'libboost-dev libhwy-dev postgresql-NN postgresql-server-dev-NN';
    is_deeply( [ run_make('packages-demo') ], [ 1, q{} ], 'with nothing missing, there is no sudo' );
}

done_testing();
