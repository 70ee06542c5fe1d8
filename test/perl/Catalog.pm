# What the catalog says of the extension, as lines of text that two databases can be compared by.
package Catalog;

use strict;
use warnings;

use Exporter qw(import);
use Sql      qw(query);
use Test::More;

our @EXPORT_OK = qw(catalog_of has_catalog);

# The extension, its members, and what belongs to those, such as an operator class's operators.
my $OBJECTS = <<~'SQL';
    \pset fieldsep '\t'
    SET search_path = '';
    CREATE TEMPORARY TABLE objects AS
      WITH RECURSIVE parts(classid, objid) AS (
        SELECT tableoid, oid FROM pg_extension WHERE extname = 'hll_minhash'
        UNION
        SELECT d.classid, d.objid FROM parts p JOIN pg_depend d
          ON (refclassid, refobjid) = (p.classid, p.objid) AND deptype IN ('e', 'i', 'a')
      )
      SELECT *, pg_describe_object(classid, objid, 0) AS name FROM parts;
    SQL

# Each line is an object, a property, whether the value may hold OIDs, and the value.
my $PROPERTIES = <<~'SQL';
    SELECT format('SELECT name, %L, %L, c.%I::%s FROM objects JOIN %s c ON (classid, objid) = (%s, c.%I)',
                  attname, atttypid = ANY ('{oid, oid[], oidvector, regproc, pg_node_tree}'::regtype[]),
                  attname, CASE WHEN atttypid = 'regproc'::regtype THEN 'oid' ELSE 'text' END,
                  catalog, classid, key)
    FROM (SELECT classid, classid::regclass, 'oid' FROM objects
          UNION SELECT 'pg_proc'::regclass, 'pg_aggregate', 'aggfnoid') c(classid, catalog, key)
      JOIN pg_attribute ON attrelid = catalog AND attnum > 0 \gexec
    SELECT name, 'comment', false, obj_description(objid, classid::regclass::name) FROM objects;
    SELECT name, 'dependency', false,
           format('%s on %s', deptype, pg_describe_object(refclassid, refobjid, refobjsubid))
    FROM objects JOIN pg_depend USING (classid, objid);
    SQL

# The OIDs of built-in objects are the same in every database. These are the others.
my $NAMES = <<~'SQL';
    SELECT objid, name FROM objects
    UNION SELECT oid, 'schema ' || nspname FROM pg_namespace WHERE oid >= 16384
    SQL

sub rows_of {
    my ( $server, $sql ) = @_;
    return map { [ split /\t/x, $_, -1 ] } split /\n/x, query( $server, $OBJECTS . $sql );
}

sub catalog_of {
    my ($server) = @_;
    my %name_of = map { @{$_} } rows_of( $server, $NAMES );
    my @lines;
    for my $row ( rows_of( $server, $PROPERTIES ) ) {
        my ( $object, $property, $has_oids, $value ) = @{$row};
        if ( $has_oids eq 't' ) {
            $value =~ s/:location[ ]\d+//gx;    # of a default, in the script's text
            $value =~ s{(\d+)}{$name_of{$1} // $1}gex;
        }
        push @lines, "$object: $property = $value";
    }
    return \@lines;
}

# Passes if the server's catalog has just these lines, and otherwise shows those that differ.
sub has_catalog {
    my ( $server, $expected, $test ) = @_;
    my %surplus;
    $surplus{$_}++ for @{ catalog_of($server) };
    $surplus{$_}-- for @{$expected};
    my @differences = map { ( $surplus{$_} > 0 ? 'surplus  ' : 'missing  ' ) . $_ }
      grep { $surplus{$_} } sort keys %surplus;
    return ok( !@differences, $test ) || diag( join "\n", @differences );
}

1;
