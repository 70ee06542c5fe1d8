# Hashes agree with postgresql-hll, and depend on neither storage, encoding nor collation.
use strict;
use warnings;

use Needs qw(skip_all_without);
use Sql   qw(load_module);
use Test::More;
use TestServer qw(start_server);

my $server = start_server('hashing');

sub query {
    my ( $sql, $database ) = @_;
    return $server->safe_psql( $database // 'postgres', "SET client_encoding = 'UTF8'; $sql" );
}

sub error_of {
    my ( $sql, $database ) = @_;
    return ( $server->psql( $database // 'postgres', $sql ) )[2];
}

sub create_database {
    my ($encoding) = @_;
    query(qq{CREATE DATABASE "$encoding" ENCODING '$encoding' TEMPLATE template0});
    query( 'CREATE EXTENSION hll_minhash', $encoding );
    return;
}

subtest 'postgresql-hll' => sub {
    skip_all_without('postgresql-hll');
    query('CREATE EXTENSION hll');
    my %values = (
        bigint => 'i * 3074457345618258',
        text   => q{left(repeat(md5(i::text) || 'é', 4), abs(i) % 130)},
        bytea  => 'substr(sha512(int4send(i)), 1, abs(i) % 65)',
    );
    for my $type ( sort keys %values ) {
        is( query(<<~"SQL"), '24004', "hll_hash_$type, with and without a seed" );
            SELECT count(*)
            FROM generate_series(-3000, 3000) i, unnest('{0, 9, 123, 2147483647}'::int[]) seed
            WHERE hll_minhash_hash($values{$type}, seed)::text
                = hll_hash_$type($values{$type}, seed)::text
            SQL
    }
    is( query(<<~'SQL'), 't', 'a long text' );
        SELECT hll_minhash_hash(v)::text = hll_hash_text(v)::text FROM repeat('aé', 200000) v
        SQL
    like( error_of('SELECT hll_minhash_hash(hll_empty())'), qr/hll_minhash_from_hll/, 'an hll' );
    like(
        error_of('SELECT hll_minhash_add_agg(hll_hash_bigint(1))'),
        qr/value::text::hll_minhash_hashval/,
        'an hll_hashval'
    );
};

subtest 'storage' => sub {
    my $has_lz4 = query(<<~'SQL');
        SELECT 'lz4' = ANY (enumvals) FROM pg_settings WHERE name = 'default_toast_compression'
        SQL

    # Each text has 6,000 or 600,000 bytes. The last field: is it compressed, is it out of line?
    my @cases = (
        [ 'inline',                  'STORAGE plain',    2_000,   'f|f' ],
        [ 'compressed',              'STORAGE main',     2_000,   't|f' ],
        [ 'out of line',             'STORAGE external', 200_000, 'f|t' ],
        [ 'compressed, out of line', 'STORAGE extended', 200_000, 't|t' ],
    );
    push @cases, [ 'lz4', 'COMPRESSION lz4', 2_000, 't|f' ],
      [ 'lz4, out of line', 'COMPRESSION lz4', 200_000, 't|t' ]
      if $has_lz4 eq 't';

    for my $case (@cases) {
        my ( $name, $storage, $repeats, $stored_as ) = @{$case};
        my $text = "repeat('aé', $repeats)";
        is( query(<<~"SQL"), "$stored_as|t|t|t", $name );
            CREATE TEMP TABLE t (v text);
            ALTER TABLE t ALTER v SET $storage;
            INSERT INTO t VALUES ($text);
            SELECT pg_column_size(v) < octet_length(v),
                   (SELECT pg_relation_size(reltoastrelid) > 0 FROM pg_class WHERE relname = 't'
                      AND relnamespace = pg_my_temp_schema()),
                   hll_minhash_hash(v) = hll_minhash_hash($text),
                   hll_minhash_hash(v::bpchar) = hll_minhash_hash($text),
                   (SELECT hll_minhash_add_agg(v) FROM t) = hll_minhash_add(NULL, $text)
            FROM t
            SQL
    }
};

subtest 'encodings' => sub {

    # jsonb stores shorter keys first, and which of these is shorter depends on the encoding.
    my $hashes = <<~'SQL';
        CREATE TYPE drink AS ENUM ('café');
        SELECT hll_minhash_hash('plain'), hll_minhash_hash('café'), hll_minhash_hash('é'::char(3)),
               hll_minhash_hash('é'::name), hll_minhash_hash('café'::drink),
               hll_minhash_hash(repeat('é', 100000)), hll_minhash_hash(ROW('é', ARRAY['é'])),
               hll_minhash_hash('{"éé": "é", "abc": 1}'::jsonb), hll_minhash_add_agg(v)
        FROM unnest('{a, é, è}'::text[]) v
        SQL
    my $in_utf8 = query($hashes);
    for my $encoding (qw(LATIN1 WIN1252 EUC_JP SQL_ASCII)) {
        create_database($encoding);
        is( query( $hashes, $encoding ), $in_utf8, $encoding );
    }

    my $e_acute = query(q{SELECT hll_minhash_hash('é')});

    like(
        error_of( 'SELECT hll_minhash_hash(chr(233))', 'SQL_ASCII' ),
        qr/not valid UTF-8 in a SQL_ASCII database/,
        'bytes of an unknown encoding'
    );
    is( query( <<~'SQL', 'SQL_ASCII' ), $e_acute, 'the way out that the hint gives' );
        SELECT hll_minhash_hash(convert(convert_to(chr(233), 'SQL_ASCII'), 'LATIN1', 'UTF8'))
        SQL
};

subtest 'shingles' => sub {

    # Whether the shingles of a text, at each width, are those that substr cuts.
    my $agree = <<~'SQL';
        SELECT bool_and(hll_minhash_shingles(body, width) = (
          SELECT hll_minhash_add_agg(substr(body, start, width))
          FROM generate_series(1, greatest(length(body) - width + 1, 1)) AS start))
        FROM (VALUES ('%s')) AS given (body), generate_series(1, 9) AS width
        SQL
    create_database($_) for qw(EUC_TW EUC_JIS_2004);

    # Characters of one to four bytes, and one that is two in Unicode.
    my %bodies = (
        LATIN1       => 'crème brûlée',
        EUC_JP       => 'aé日本ｱbé',
        EUC_TW       => 'a中乂b文乂',
        EUC_JIS_2004 => 'aか゚きか゚b',
        SQL_ASCII    => 'plain words',
    );
    is( query( sprintf( $agree, $bodies{$_} ), $_ ), 't', $_ ) for sort keys %bodies;
    my $sketch = q{SELECT hll_minhash_shingles('crème brûlée')};
    is( query( $sketch, 'LATIN1' ), query($sketch), 'the same bytes as in UTF8' );
    like(
        error_of( q{SELECT hll_minhash_shingles('crème', 3)}, 'SQL_ASCII' ),
        qr/not valid UTF-8/,
        'SQL_ASCII would cut a character in two'
    );
};

subtest 'collations' => sub {

    # PostgreSQL 16 and later list an ICU collation even when they were built without it.
    plan skip_all => 'the server has no ICU'
      if error_of(q{CREATE COLLATION root (provider = icu, locale = 'und')}) =~ /not supported/;
    query(<<~'SQL');
        CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
        CREATE DOMAIN login AS text COLLATE caseless;
        CREATE TYPE account AS (id integer, name text COLLATE caseless);
        CREATE TYPE name_range AS RANGE (subtype = text, collation = caseless);
        SQL
    my @values = (
        ( map { "'a'::$_ COLLATE caseless" } qw(text varchar char(2) name) ),
        q{'a'::login},                        q{ARRAY['a' COLLATE caseless]},
        q{ARRAY['a'::login]},                 q{ROW(1, 'a'::text COLLATE caseless)},
        q{ROW(ROW(ARRAY['a'::login]))},       q{'{}'::account[]},
        q{name_range('a', 'b')},
    );
    for my $call ( 'hash(%s)', 'add(NULL, %s)', 'add_agg(%s)', 'from_array(ARRAY[%s])' ) {
        for my $value (@values) {
            my $sql = sprintf "SELECT hll_minhash_$call", $value;

            # The first text of a session takes another path than the rest.
            like( error_of("SELECT hll_minhash_hash('a'); $sql"),
                qr/nondeterministic collation "caseless"/, $sql );
        }
    }
    like( error_of(q{SELECT hll_minhash_shingles('a'::login)}), qr/nondeterministic/, 'shingles' );
    is( query(<<~'SQL'), 't|t', 'deterministic collations change nothing' );
        SELECT hll_minhash_hash('É' COLLATE "und-x-icu") = hll_minhash_hash('É'),
               hll_minhash_hash(lower('A'::login) COLLATE "C") = hll_minhash_hash('a')
        SQL
};

subtest 'citext' => sub {
    query(<<~'SQL');
        CREATE EXTENSION citext;
        CREATE DOMAIN email AS citext;
        CREATE TABLE people AS SELECT v::citext, v::email AS e FROM unnest('{Ann, ann}'::text[]) v
        SQL
    for my $call ( 'hash(v)', 'add_agg(ROW(v))', 'from_array(ARRAY[ROW(v)])' ) {
        like( error_of("SELECT hll_minhash_$call FROM people"),
            qr/cannot hash a value of type citext/, $call );
    }

    # The last count that the SQL gives, and how many notices it takes.
    my $outcome_of = sub {
        my ( undef, $output, $messages ) = $server->psql( 'postgres', shift );
        my $notices = () = $messages =~ /NOTICE: .* are [ ] hashed [ ] as [ ] text/gx;
        return $messages =~ /ERROR/ ? $messages : ( split /\n/, $output )[-1] . ", $notices";
    };
    my %outcomes = (
        'add_agg(v)'                                  => '2, 1',
        'add_agg(e, 10, 16)'                          => '2, 1',
        'add_agg(v) OVER ()'                          => '2, 1',
        'add_agg(v) OVER (ROWS 1 PRECEDING)'          => '2, 1',
        q{add(hll_minhash_from_array('{Ann}'::text[]), v)} => '2, 1',
        q{from_array(ARRAY[v, 'Ann'])}                => '2, 1',
        q{add_array(NULL, ARRAY[e, 'Ann'::email])}    => '2, 1',
        'add_agg(v::text)'                            => '2, 0',
        'add_agg(v::text COLLATE "C")'                => '2, 0',
        'add_agg(v::text) OVER (ROWS 1 PRECEDING)'    => '2, 0',
        q{from_array(ARRAY[v, 'Ann']::text[])}        => '2, 0',
        'add_agg(lower(v::text))'                     => '1, 0',
        q{from_array(lower(ARRAY[v, 'Ann']::text)::text[])} => '1, 0',
    );
    for my $call ( sort keys %outcomes ) {
        is( $outcome_of->("SELECT #hll_minhash_$call FROM people"), $outcomes{$call}, $call );
    }

    # The plans of these may or may not show the cast, and the answer is the same.
    my %answers = (
        'SELECT #hll_minhash_add_agg(v::varchar) FROM people'                      => '2',
        'SELECT #hll_minhash_add_agg(v), #hll_minhash_add_agg(v::text) FROM people' => '2|2',
        'SELECT #hll_minhash_add_agg(v::text), #hll_minhash_add_agg(v) FROM people' => '2|2',
    );
    like( $outcome_of->($_), qr/\A\Q$answers{$_}\E, [01]\z/, $_ ) for sort keys %answers;
    for my $plan (qw(custom generic)) {
        like( $outcome_of->(<<~"SQL"), qr/\A2, [01]\z/, "a $plan plan" );
            SET plan_cache_mode = force_${plan}_plan;
            PREPARE track(citext) AS
              SELECT #hll_minhash_add(hll_minhash_add_agg(v::text), \$1) FROM people WHERE v::text = 'Ann';
            EXECUTE track('ann')
            SQL
    }
};

subtest 'a long array' => sub {
    load_module( $server, 'backend_probe' );

    # The last element would be refused, so the cancel must come before the call gets there.
    like( error_of(<<~'SQL'), qr/canceling statement/, 'can be cancelled midway' );
        SELECT hll_minhash_from_array(cancelling_soon(
          (SELECT array_fill('[1.5]'::jsonb, '{1000000}') || (repeat('[', 101) || repeat(']', 101))::jsonb)))
        SQL
};

subtest 'binary COPY of hashed values' => sub {
    my $file = $server->basedir . '/hashes';
    is( query(<<~"SQL"), '100', 'reads back' );
        CREATE TABLE hashes (i integer, h hll_minhash_hashval);
        COPY (SELECT i, hll_minhash_hash(i) FROM generate_series(1, 100) i) TO '$file' (FORMAT binary);
        COPY hashes FROM '$file' (FORMAT binary);
        SELECT count(*) FROM hashes WHERE h = hll_minhash_hash(i)
        SQL
};

done_testing();
