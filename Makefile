# make && make install && make installcheck   as in any extension; PG_CONFIG chooses the server
# make demo, make psql                        see it work on a throw-away server (mk/demo.mk)
# make test                                   every check (mk/test.mk, mk/lint.mk)
# make dist, make deb                         packages (mk/package.mk)

EXTENSION = hll_minhash
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)

CORE_SOURCES := $(sort $(shell find src/core -name '*.cpp'))
SHIM_SOURCES := $(sort $(shell find src/pg -name '*.cpp'))
UPGRADES := $(notdir $(wildcard sql/upgrade/*--*))
CORE_LIBS = -lhwy_contrib -lhwy

MODULE_big = $(EXTENSION)
OBJS = $(patsubst %.cpp,build/release/%.o,$(CORE_SOURCES) $(SHIM_SOURCES))
SHLIB_LINK = $(CORE_LIBS) -lstdc++ -lm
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

# These two define what the other fragments use.
FIRST_FRAGMENTS = mk/compile.mk mk/dependencies.mk
include $(FIRST_FRAGMENTS) $(filter-out $(FIRST_FRAGMENTS),$(sort $(wildcard mk/*.mk)))
