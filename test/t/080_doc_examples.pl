# The documentation's examples print what it shows, and each recipe agrees with exact SQL.
use strict;
use warnings;

use DocExamples qw(pages recipe_pages read_page section sql_blocks database_of run_page);
use Test::More;
use TestServer qw(start_server);

my $server = start_server( 'docs', settings => [ 'work_mem = 64MB', 'jit = off' ] );

sub psql {
    my ( $database, $sql ) = @_;
    my @aligned = qw(--pset=format=aligned --pset=tuples_only=off --pset=footer=off);
    return $server->safe_psql( $database, $sql, extra_params => \@aligned );
}

# A table as psql prints it, as a hash for each row.
sub rows_of {
    my ($table) = @_;
    my ( $names, undef, @rows ) = map { [ map {s/^\s+|\s+$//gr} split /[|]/, $_, -1 ] } split /\n/, $table;
    return map { row_of( $names, $_ ) } @rows;
}

sub row_of {
    my ( $names, $values ) = @_;
    return { map { $names->[$_] => $values->[$_] // q{} } 0 .. $#{$names} };
}

# The distances from a shown number to the bounds that are shown with it, if any. Removes those columns.
sub take_margins {
    my ( $row, $name ) = @_;
    my $prefix = $name eq 'estimate' ? q{} : "${name}_";
    my ( $lower, $upper, $error ) = delete @{$row}{ map {"$prefix$_"} qw(lower upper error) };
    return ( $error, $error ) if defined $error;
    return defined $lower ? ( $row->{$name} - $lower, $upper - $row->{$name} ) : ();
}

# Apart from rounding, a number may be off by 5%. One with 95% bounds may instead be off by one and a
# half times as much as they say, which is three standard errors, if they span under half the truth.
sub is_close {
    my ( $shown, $truth, $below, $above ) = @_;
    return $shown eq $truth if $truth !~ /\A[\d.]+\z/;
    my ($decimals) = $shown =~ /[.](\d+)/;
    my $miss = abs( $shown - $truth ) - 0.5 / 10**length( $decimals // q{} );
    return $miss <= 0.05 * $truth if !defined $below;
    return $miss <= 1.5 * ( $truth < $shown ? $below : $above ) && $below + $above < $truth / 2;
}

sub differences {
    my ( $shown, $exact ) = @_;
    return 'the number of rows' if @{$shown} != @{$exact} || !@{$shown};
    my @wrong;
    while ( my ( $index, $truths ) = each @{$exact} ) {
        my $row = $shown->[$index];
        for my $name ( sort keys %{$truths} ) {
            my @margins = take_margins( $row, $name );
            my $value   = delete $row->{$name} // 'nothing';
            push @wrong, "$name: $value for $truths->{$name}" if !is_close( $value, $truths->{$name}, @margins );
        }
        push @wrong, map {"$_ is not checked"} sort keys %{$row};
    }
    return @wrong;
}

my %exact_sql;
for my $answer ( split /^(?=--[ ]\S+[.]md:)/mx, read_page('test/setup/exact_answers.sql') ) {
    my ( $path, $heading ) = $answer =~ /\A--[ ](\S+[.]md):[ ](.*)/x or next;
    push @{ $exact_sql{$path} }, { heading => $heading, sql => $answer };
}

for my $path ( pages() ) {
    my $page = read_page($path);
    like( $page, qr/^```sql\n[^`]*^```\n\n```text$/m, "$path shows an output" );
    is( run_page( $path, \&psql ), $page, "$path shows the true outputs" );
}

# The exact answers start from each user's events.
my $people = $server->safe_psql( 'example_data', <<~'SQL' );
    COPY (SELECT user_id, array_agg(DISTINCT day), array_agg(DISTINCT campaign), array_agg(DISTINCT step),
                 count(*), sum(amount)
          FROM events GROUP BY 1) TO STDOUT
    SQL
psql( $_, <<~"SQL" ) for qw(cookbook activity audiences tallies);
    CREATE TABLE people (user_id bigint, days date[], campaigns text[], steps text[], events bigint, spent numeric);
    COPY people FROM STDIN;
    $people
    \\.
    SQL

# New York is 5 hours behind UTC until its clocks change.
psql( 'rollups', <<~'SQL' );
    CREATE VIEW local_clicks AS
    SELECT (timezone('UTC', clicked_at) - interval '1 hour'
              * CASE WHEN clicked_at < '2026-03-08 07:00+00' THEN 5 ELSE 4 END)::date AS day,
           CASE WHEN country IS NULL THEN 'unknown' ELSE country END AS country, user_id
    FROM clicks;
    CREATE VIEW before_erasure AS TABLE local_clicks UNION ALL VALUES (date '2026-03-02', 'unknown', 2)
    SQL

# The page on tallies ends by erasing a user, whose events the exact answers need again.
is( $server->safe_psql( 'tallies', <<~'SQL' ), 't|0', 'erasing leaves the tallies as if built without the user' );
    SELECT sum(hll_minhash_total(tallies.times)) < (SELECT sum(events) FROM people),
           count(*) FILTER (WHERE tallies IS DISTINCT FROM rebuilt)
    FROM tallies
    FULL JOIN (SELECT day, campaign, step, hll_minhash_tally_agg(user_id) AS times,
                      hll_minhash_tally_agg(user_id, amount) AS spend,
                      hll_minhash_tally_min_agg(user_id, seen_at) AS first_seen
               FROM events GROUP BY 1, 2, 3) AS rebuilt USING (day, campaign, step)
    SQL
my $erased_events = $server->safe_psql( 'example_data', 'COPY (SELECT * FROM events WHERE user_id = 49) TO STDOUT' );
psql( 'tallies', "COPY events FROM STDIN;\n$erased_events\n\\.\n" );

for my $path ( recipe_pages() ) {
    my @outputs = read_page($path) =~ /^```text\n(.*?)^```/gms;
    is( scalar @{ $exact_sql{$path} }, scalar @outputs, "each output of $path has an exact answer" );
    for my $answer ( @{ $exact_sql{$path} } ) {
        my @shown = rows_of( shift @outputs );
        my @exact = rows_of( psql( database_of($path), $answer->{sql} ) );
        is( join( '; ', differences( \@shown, \@exact ) ), q{}, "$answer->{heading} agrees with exact SQL" );
    }
}

my ($in_both) = read_page('README.md') =~ /Here[ ]it[ ]is[ ]([\d,]+)[.]/x;
my ($overlap) = rows_of( psql( 'readme', $exact_sql{'README.md'}[-1]{sql} ) );
is( $in_both =~ tr/,//dr, $overlap->{estimate}, 'the README gives the true overlap' );

# Both ways of keeping a rollup, under batches that are late, repeated, full of NULLs, across a change
# of the clocks, sent from another time zone, and loaded by a transaction that was open at the last run.
my $batch = <<~'SQL';
    SET timezone = 'Asia/Tokyo';
    INSERT INTO clicks
    SELECT timestamptz '2026-03-07 00:00+00' + (i * 7919 % 4320) * interval '1 minute',
           nullif(i % 40000, 0), (ARRAY['US', 'US', NULL])[1 + i % 3], now() - interval '30 minutes'
    FROM generate_series(%s) AS i;
    SQL
my $wrong_rows = <<~'SQL';
    SELECT count(*) FILTER (WHERE users IS DISTINCT FROM rebuilt OR abs((#users) - exact) > 0.03 * exact),
           count(DISTINCT (hll_minhash_info(users)).form)
    FROM daily_clicks
    FULL JOIN (SELECT day, country, hll_minhash_add_agg(user_id) AS rebuilt, count(DISTINCT user_id) AS exact
               FROM local_clicks GROUP BY 1, 2) AS truth USING (day, country)
    SQL
psql( 'rollups', $batch =~ s/%s/$_/r . 'CALL roll_up_clicks()' ) for '1, 30000', '20001, 50000';
is( $server->safe_psql( 'rollups', $wrong_rows ), '0|2', 'the job keeps the rollup as if built at once' );

my ($trigger) = section( 'docs/rollups.md', 'With a trigger' ) =~ /^(CREATE[ ]TRIGGER.*?;)/msx;
psql( 'rollups', $_ ) for $trigger, map { $batch =~ s/%s/$_/r } '50001, 70000', '60001, 80000';
is( $server->safe_psql( 'rollups', $wrong_rows ), '0|2', 'so does the trigger' );

# Some of the users are in a large row's sample, and the others leave a trace in its registers or none.
my ($erasure) = sql_blocks( section( 'docs/rollups.md', 'Erasing a user' ) );
my @erased    = split /\n/, $server->safe_psql( 'rollups', <<~'SQL' );
    SELECT min(user_id) FROM local_clicks JOIN daily_clicks USING (day, country)
    WHERE user_id > 4 GROUP BY (hll_minhash_info(users)).form, hll_minhash_in_sample(users, user_id)
    SQL
is( scalar @erased, 3, 'the users to erase are exact, sampled and not sampled' );
psql( 'rollups', $erasure =~ s/\b2\b/$_/gr ) for @erased;
is( $server->safe_psql( 'rollups', $wrong_rows ), '0|2', 'erasing leaves the rollup as if built without them' );

# Texts of 60 characters, each 4 further along a longer one, so that only neighbours are 80% alike.
my $duplicates = 'docs/near-duplicates.md';
psql( database_of($duplicates), $_ ) for <<~'SQL', sql_blocks( section( $duplicates, 'All similar pairs' ) );
    DROP TABLE pairs;
    TRUNCATE documents RESTART IDENTITY;
    INSERT INTO documents (body)
    SELECT substr(md5(text) || md5(text || 1) || md5(text || 2), 4 * place + 1, 60)
    FROM (VALUES ('a', 3), ('b', 0), ('a', 0), ('a', 2), ('b', 0), ('a', 1), ('c', 0), ('a', 0), ('b', 5))
      AS texts (text, place)
    SQL
my ($clusters) = sql_blocks( section( $duplicates, 'Keeping one of each' ) );
is( $server->safe_psql( database_of($duplicates), $clusters ),
    "1|{1,3,4,6,8}\n2|{2,5}\n7|{7}\n9|{9}", 'clusters follow chains, and take in the copies' );

# The other pages' examples need clients, shards or an old release, and run in those tests.
my %is_run = map { $_ => 1 } pages(), map {"docs/$_.md"} qw(clients distributed migration operations);
is( join( q{ }, grep { !$is_run{$_} && sql_blocks( read_page($_) ) } glob 'docs/*.md' ),
    q{}, 'no page has examples that nothing runs' );

# The table of mistakes and their cures.
my $sketches = join ', ', '(SELECT hll_minhash_tally_agg(1) AS t) AS tally',
  map {"hll_minhash_from_array(ARRAY[1, 2]) AS $_"} qw(a b c);
my @mistakes = section( 'docs/troubleshooting.md', 'An operator does not exist' ) =~ /^[|][ ](`.*`)[ ][|]$/gmx;
cmp_ok( scalar @mistakes, '>', 5, 'the table of mistakes is found' );
for my $mistake (@mistakes) {
    my ( $written, $named, $cure ) = $mistake =~ s/\\//gr =~ /`(.*?)`/g;
    my ( undef, undef, $error ) = $server->psql( 'postgres', "SELECT $written FROM $sketches" );
    like( $error, qr/ERROR:.*\Q$named\E/, "$written fails as shown" );
    is( $server->psql( 'postgres', "SELECT $cure FROM $sketches" ), 0, "$cure runs" );
}

done_testing();
