#!/bin/sh
# Stands in for Debian's program of this name while install-packages runs apt, at the front of PATH.
# It leaves PostgreSQL's service as it is, and passes on a request for any other.
case " $*" in *" postgresql"*) exit 0 ;; esac
PATH=${PATH#*:}
exec "${0##*/}" "$@"
