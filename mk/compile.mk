# How C++ is compiled. Each variant keeps its objects in build/VARIANT/:
#
#   release    the extension's own objects, which tests and benchmarks link too
#   sanitize   clang, with ASan and UBSan, for the core's tests and the fuzzers
#   aarch64    cross-compiled (mk/release.mk)
#
# A fragment declares the program build/VARIANT/NAME, linked with that variant of the core, by
#
#   $(eval $(call program,VARIANT,NAME,SOURCES,LIBRARIES))
#
# and gives some objects more flags by
#
#   build/VARIANT/DIRECTORY/%.o: OBJECT_FLAGS = ...
#
# WERROR=1 makes warnings errors. V=1 prints whole commands. PRECOMPILE=1 compiles the headers of
# mk/precompiled/ once for all files, which halves a build from scratch. It needs the tests'
# libraries, and hides a missing #include from the compiler, though not from clang-tidy.

# No contracted floating point: an IMMUTABLE result must not depend on the processor.
LANGUAGE_FLAGS = -std=c++17 -Isrc -ffp-contract=off -Wall -Wextra

# PostgreSQL 13 to 15 leave PGDLLEXPORT empty, which would hide the entry points with the rest.
SHIM_FLAGS = $(patsubst -I%,-isystem %,$(filter -I/%,$(CPPFLAGS))) -idirafter mk/fallback \
  '-DPGDLLEXPORT=__attribute__((visibility("default")))'

# PGXS names the compiler that built the server, and its flags. This machine may have another, which
# then gets only the flags that it takes, and also links.
ifeq ($(shell command -v $(firstword $(CXX))),)
CXX = c++
endif
accepted = $(or $(shell scripts/accepted-flags '$(CXX)' $(1)),$(1))
ALL_SERVER_FLAGS = $(filter-out -I%,$(CPPFLAGS) $(CXXFLAGS)) $(filter -I%,$(PG_CPPFLAGS))
# The compiler is asked only once, when a rule first needs the answer.
SERVER_FLAGS = $(eval SERVER_FLAGS := $$(call accepted,$$(ALL_SERVER_FLAGS)))$(SERVER_FLAGS)
ALL_SERVER_LDFLAGS := $(LDFLAGS)
override LDFLAGS = $(call accepted,$(ALL_SERVER_LDFLAGS))
COMPILER = $(COMPILER.release)

SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

COMPILER.release = $(CXX) $(SERVER_FLAGS) -O2 -fPIC -fvisibility=hidden \
  -fvisibility-inlines-hidden -fno-semantic-interposition
COMPILER.sanitize = clang++ -O1 -gline-tables-only -fno-omit-frame-pointer $(SANITIZERS) \
  -D_GLIBCXX_ASSERTIONS

WERROR_FLAG = $(if $(filter 1,$(WERROR)),-Werror)
announce = $(if $(V),,@echo '$(1) $@';)

# build/VARIANT/settings changes, and so rebuilds the variant, when the compiler, its flags or the
# server do. Dropping -Werror leaves a prefix of the recorded line, and rebuilds nothing.
settings = $(strip PostgreSQL $(VERSION) $(includedir_server): $(COMPILER.$(1)) $(LANGUAGE_FLAGS) \
  $(WERROR_FLAG))

# $(call compile,VARIANT) begins the command for one file.
compile = $(call announce,compile) $(COMPILER.$(1)) $(LANGUAGE_FLAGS) $(WERROR_FLAG) $(OBJECT_FLAGS)

PRECOMPILED = $(if $(PRECOMPILE),standard.h.gch testing.h.gch)
PRECOMPILE_FLAGS.sanitize = -fpch-instantiate-templates
precompiled_header = $(if $(filter test/core/%,$<),testing.h,standard.h)

define variant
build/$(1)/%.o: %.cpp build/$(1)/settings | $(PRECOMPILED:%=build/$(1)/%)
	@mkdir -p $$(@D)
	$$(call compile,$(1)) $$(if $$(PRECOMPILE),-include build/$(1)/$$(precompiled_header)) \
	  -MMD -MP -c -o $$@ $$<

$(PRECOMPILED:%=build/$(1)/%): build/$(1)/%.gch: mk/precompiled/% $(wildcard mk/precompiled/*) \
  build/$(1)/settings
	$$(call compile,$(1)) $$(PRECOMPILE_FLAGS.$(1)) -x c++-header -o $$@ $$<

build/$(1)/settings: FORCE
	@grep -qsF -- '$$(call settings,$(1))' $$@ || { \
	  scripts/check-build-dependencies $$(CXX) $$(PG_CPPFLAGS) && mkdir -p $$(@D) && \
	  echo '$$(call settings,$(1))' >$$@; }

-include $$(shell find build/$(1) -name '*.d' 2>/dev/null)
endef

# Of several copies of an inline function, the linker keeps the first. The core's are optimised.
define program
build/$(1)/$(2): $(patsubst %.cpp,build/$(1)/%.o,$(CORE_SOURCES) $(3))
	@mkdir -p $$(@D)
	$$(call announce,link) $$(COMPILER.$(1)) -o $$@ $$^ $(4) $$(CORE_LIBS) -pthread
endef

$(foreach name,release sanitize,$(eval $(call variant,$(name))))

build/release/src/pg/%.o: OBJECT_FLAGS = $(SHIM_FLAGS)
# A precompiled header would otherwise inherit the flags of the first object that needs it.
build/release/standard.h.gch: OBJECT_FLAGS =
