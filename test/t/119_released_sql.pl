# SQL that worked under a release means the same with this library, before and after the update.
use strict;
use warnings;

use Sql qw(query);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'released_sql', settings => ['jit = off'] );
my $update = 'ALTER EXTENSION hll_minhash UPDATE';

# Runs statements in one session, under the catalog of a release.
sub under {
    my ( $release, $sql ) = @_;
    return query( $server, <<~"SQL" );
        DROP EXTENSION hll_minhash CASCADE;
        CREATE EXTENSION hll_minhash VERSION '$release';
        $sql
        SQL
}

my @releases = map { /release-(.+)/x } glob 'test/fixtures/release-*';
for my $release (@releases) {

    # 1.0.0 gave the planner no support function, and matched only the same spelling.
    my $expected = $release eq '1.0.0' ? 'defined = asked' : 'true';
    is( under( $release, <<~"SQL" ), 't|', "definitions match under the catalog of $release" );
        \\i test/setup/spellings.sql
        SELECT count(*) > 400, string_agg(trials::text, E'\\n') FILTER (WHERE matches <> ($expected))
        FROM trials
        SQL
}

# A release has all that the earlier ones have, but a call can have become ambiguous in between.
for my $release (@releases) {
    is( under( $release, <<~"SQL" ), 't|t|', "calls with untyped arguments mean what they did in $release" );
        \\i test/setup/untyped_calls.sql
        CREATE TEMPORARY TABLE meant AS
          SELECT * FROM untyped_calls, pg_temp.meaning_of(call) AS meaning WHERE meaning IS NOT NULL;
        $update;
        SELECT count(*) > 200,
               bool_or((call, meaning) = ('NULL::hll_minhash || NULL', 'hll_minhash_union(hll_minhash,hll_minhash)')),
               string_agg(call, E'\\n') FILTER (WHERE meaning IS DISTINCT FROM pg_temp.meaning_of(call))
        FROM meant
        SQL
}

is( under( $releases[0], <<~"SQL" ), '1', 'an open session still finds its index after the update' );
    CREATE TABLE counted (a hll_minhash);
    CREATE UNIQUE INDEX ON counted (hll_minhash_cardinality(a));
    INSERT INTO counted VALUES (hll_minhash_empty());
    $update;
    INSERT INTO counted TABLE counted ON CONFLICT (hll_minhash_cardinality(a)) DO NOTHING;
    SELECT count(*) FROM counted
    SQL

done_testing();
