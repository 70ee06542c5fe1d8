# make && make install && make installcheck   as in any extension; PG_CONFIG chooses the server
# make demo, make psql                        see it work on a throw-away server (mk/demo.mk)
# make test                                   the checks for every change (mk/test.mk, mk/lint.mk)
# make accuracy, make bench                   measure, into bench/RESULTS.md (mk/bench.mk)
# make test-release, make dist, make deb      the slow checks, and packages (mk/release.mk)
# make packages-GROUP                         install the missing Debian or Ubuntu packages of a
#                                             group that scripts/install-packages lists

EXTENSION = hll_minhash
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)

CORE_SOURCES := $(sort $(shell find src/core -name '*.cpp'))
SHIM_SOURCES := $(sort $(shell find src/pg -name '*.cpp'))
UPGRADES := $(notdir $(wildcard sql/upgrade/*--*))
CORE_LIBS = -lhwy_contrib -lhwy

MODULE_big = $(EXTENSION)
OBJS = $(patsubst %.cpp,build/release/%.o,$(CORE_SOURCES) $(SHIM_SOURCES))
SHLIB_LINK = $(CORE_LIBS)
DATA_built = $(patsubst %,build/$(EXTENSION)--%.sql,$(EXTVERSION) $(UPGRADES))
REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=$(EXTENSION) --encoding=UTF8 --no-locale
EXTRA_CLEAN = build

# No bitcode: the JIT gains nothing from inlining C++ that throws, and the build needs no clang.
override with_llvm = no

PG_CONFIG ?= pg_config
export PG_CONFIG
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))

ifdef PGXS
include $(PGXS)
else
# The targets that install missing packages have to work before PostgreSQL is there.
.PHONY: all install installcheck clean
all install installcheck:
	@scripts/check-build-dependencies $(CXX)
clean:
	rm -rf $(EXTRA_CLEAN)
endif

# $(call script,VERSIONS,DIRECTORY,COMMAND) joins the directory's parts, in order, into one script.
# A part is SQL, or a shell script that prints SQL.
# The directory is a prerequisite so that removing a part counts as a change.
define script
build/$(EXTENSION)--$(1).sql: $(sort $(wildcard $(2)/*.sql $(2)/*.sh)) $(2)
	@mkdir -p $$(@D)
	@printf '%s\n' '\echo Use "$(3)" to load this file. \quit' >$$@
	@for part in $$(filter %.sql %.sh,$$^); do \
	  case $$$$part in *.sh) sh -eu $$$$part ;; *) cat $$$$part ;; esac || exit; \
	done >>$$@
endef

.DELETE_ON_ERROR:

$(eval $(call script,$(EXTVERSION),sql/extension,CREATE EXTENSION $(EXTENSION)))
$(foreach versions,$(UPGRADES),\
  $(eval $(call script,$(versions),sql/upgrade/$(versions),ALTER EXTENSION $(EXTENSION) UPDATE)))

# PGXS may arrive only with the packages, after this make has read its makefiles. So a target that
# installs them builds in a second make, on every core unless the caller has chosen a number of jobs:
#
#   NAME: packages-GROUP
#   	$(MAKE) $(SUBMAKE_FLAGS) WHAT-IT-NEEDS
CORES := $(shell nproc 2>/dev/null || echo 2)
SUBMAKE_FLAGS = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(CORES))

.PHONY: FORCE
packages-%: FORCE
	@scripts/install-packages $*

# Debian's interpreter is the one that sees Debian's python3-* packages.
PYTHON = /usr/bin/python3

include $(addprefix mk/,compile.mk lint.mk bench.mk test.mk demo.mk release.mk)
