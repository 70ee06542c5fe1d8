# Compares a copy of the database of test/setup/warehouse.sql with the original.
package Warehouse;

use strict;
use warnings;

use Exporter qw(import);
use Sql      qw(query);
use Test::More;

our @EXPORT_OK = qw(contents_of has_contents);

my %QUERIES = (
    (
        map {
            $_ => "SELECT count(*), md5(string_agg(r::text, '' ORDER BY r::text)) FROM public.$_ r"
        } qw(specimens rollups visits_0 visits_1 totals comparisons)
    ),
    'column types' => <<~'SQL',
        SELECT format_type(atttypid, atttypmod), attstorage FROM pg_attribute
        WHERE attrelid = 'public.rollups'::regclass AND attnum > 0 ORDER BY attnum
        SQL
    'members of the extension' => <<~'SQL',
        SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
        WHERE deptype = 'e'
          AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'hll_minhash')
        ORDER BY 1
        SQL
    'btree indexes' => <<~'SQL',
        SELECT index, public.bt_index_check(index, heapallindexed => true)
        FROM unnest('{public.by_size, public.by_folded, public.by_hash}'::regclass[]) index
        SQL
    'lookups in the hash index' => <<~'SQL',
        SET enable_seqscan = off;
        SELECT name,
               (SELECT name FROM public.rollups r WHERE r.sketch OPERATOR(sketches.=) s.sketch)
        FROM public.specimens s ORDER BY 1
        SQL
    'later writes' => <<~'SQL',
        BEGIN;
        INSERT INTO public.rollups (name, folded) SELECT 'new', of_ids FROM public.totals;
        UPDATE public.rollups SET sketch = sketches.hll_minhash_add(sketch, -1);
        REFRESH MATERIALIZED VIEW public.totals;
        SELECT name, size, md5(grown::bytea || folded::bytea || of_text::bytea)
        FROM public.rollups, public.totals ORDER BY 1;
        ROLLBACK
        SQL
);

sub contents_of {
    my ($server) = @_;
    return { map { $_ => query( $server, "SET search_path = ''; $QUERIES{$_}" ) } keys %QUERIES };
}

sub has_contents {
    my ( $server, $expected, $when ) = @_;
    my $contents = contents_of($server);
    is( $contents->{$_}, $expected->{$_}, "$when: $_" ) for sort keys %QUERIES;
    return;
}

1;
