# With the real clients, the examples of docs/clients.md print what it shows, and its traps are real.
use strict;
use warnings;

use Needs                   qw(skip_all_without);
use PostgreSQL::Test::Utils qw(run_command slurp_file);
use Sql                     qw(query);
use Test::More;
use TestServer qw(start_server);

my $server = start_server('clients');
local @ENV{qw(PGHOST PGPORT PGDATABASE PGUSER)} =
  ( $server->host, $server->port, 'postgres', query( $server, 'SELECT current_user' ) );

my $page = slurp_file('docs/clients.md');
query( $server, $page =~ /^```sql\n(.*?)^```/msx );

my %interpreters = (
    python => [qw(/usr/bin/python3 -W ignore -c)],
    js     => [qw(node --input-type=module -e)],
);

# What a program prints, followed by its errors.
sub output_of {
    my ( $language, $program ) = @_;
    return join q{}, run_command( [ @{ $interpreters{$language} }, $program ] );
}

# The language, program and output that the page shows under a heading.
sub example {
    my ($heading) = @_;
    my @example = $page =~ /^\#\#[ ]\Q$heading\E\n.*?^```(\w+)\n(.*?)^```\n\n```text\n(.*?)\n```/msx;
    return @example ? @example : die "no example for $heading\n";
}

# Runs the example with one part of it written otherwise.
sub varied {
    my ( $heading, $shown, $instead ) = @_;
    my ( $language, $program ) = example($heading);
    $program =~ s/\Q$shown\E/$instead/x or die "the example for $heading lacks $shown\n";
    return output_of( $language, $program );
}

sub prints_as_shown {
    my ($heading) = @_;
    my ( $language, $program, $output ) = example($heading);
    is( output_of( $language, $program ), $output, 'the example prints what is shown' );
    return $output;
}

subtest 'psycopg' => sub {
    skip_all_without(qw(psycopg psycopg2));
    my $vary  = sub { varied( 'psycopg', @_ ) };
    my $shown = prints_as_shown('psycopg');
    is( $vary->( 'import psycopg', 'import psycopg2 as psycopg' ), $shown, 'so does psycopg2' );
    is( $vary->( 'SELECT users', 'SELECT users::bytea' ),          $shown, 'bytes with a cast' );
    like(
        $vary->( 'print(', 'cursor.execute("SELECT hll_minhash_cardinality(%s)", [b""]); print(' ),
        qr/cardinality[(]bytea[)][ ]does[ ]not[ ]exist/x,
        'bytes without one'
    );
    like( $vary->( '%%',        '%' ), qr/incomplete[ ]placeholder/x,           'a single %' );
    like( $vary->( '::numeric', q{} ), qr/round[(]double[ ]precision,[ ]integer/x, 'round()' );
};

subtest 'SQLAlchemy and pandas' => sub {
    skip_all_without(qw(psycopg2 SQLAlchemy pandas));
    my $vary = sub { varied( 'SQLAlchemy and pandas', @_ ) };
    query( $server, 'CREATE TABLE others (by_p hll_minhash(10), list hll_minhash(10, 64)[])' );
    prints_as_shown('SQLAlchemy and pandas');
    is( output_of( 'python', <<~'PYTHON' ), 'audiences others', 'the whole schema is reflected' );
        from sqlalchemy import MetaData, create_engine
        schema = MetaData()
        schema.reflect(create_engine("postgresql+psycopg2://"))
        print(*sorted(schema.tables))
        PYTHON
    like( $vary->( 'CAST(:other AS hll_minhash)', ':other::hll_minhash' ),
        qr/syntax[ ]error/x, 'a cast with ::' );
};

subtest 'node-postgres' => sub {
    skip_all_without('node-postgres');
    my $vary  = sub { varied( 'node-postgres', @_ ) };
    my $shown = prints_as_shown('node-postgres');
    like( $vary->( '::hll_minhash', q{} ), qr/operator[ ]is[ ]not[ ]unique/x, '# with no cast' );

    my ( undef, $program ) = example('node-postgres');
    my $binary = $program =~ s/Client[(][)]/Client({ binary: true })/rx;
    like( output_of( 'js', $binary =~ s/RETURNING[ ]users\K/$_/rx ),
        qr/^error:/mx, "in binary mode, users$_ is corrupted" )
      for q{}, '::bytea';
    like( output_of( 'js', $binary =~ s/RETURNING[ ]users\K/::text/rx ),
        qr/\A(?!$shown\z)[\d.]+\z/x, 'and so is a count' );

    is( $vary->( '::bigint', q{} ), $shown + 1, 'an untyped number counts twice' );
};

done_testing();
