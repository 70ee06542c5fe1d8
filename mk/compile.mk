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
# WERROR=1 makes warnings errors. V=1 prints whole commands.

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
accepted = $(shell scripts/accepted-flags '$(CXX)' $(1))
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

define variant
build/$(1)/%.o: %.cpp build/$(1)/settings
	@mkdir -p $$(@D)
	$$(call announce,compile) $$(COMPILER.$(1)) $$(LANGUAGE_FLAGS) $$(WERROR_FLAG) \
	  $$(OBJECT_FLAGS) -MMD -MP -c -o $$@ $$<

build/$(1)/settings: FORCE
	@grep -qsF -- '$$(call settings,$(1))' $$@ || { \
	  scripts/check-build-dependencies $$(CXX) $$(PG_CPPFLAGS) && mkdir -p $$(@D) && \
	  echo '$$(call settings,$(1))' >$$@; }

-include $$(shell find build/$(1) -name '*.d' 2>/dev/null)
endef

define program
build/$(1)/$(2): $(patsubst %.cpp,build/$(1)/%.o,$(3) $(CORE_SOURCES))
	@mkdir -p $$(@D)
	$$(call announce,link) $$(COMPILER.$(1)) -o $$@ $$^ $(4) $$(CORE_LIBS) -pthread
endef

$(foreach name,release sanitize,$(eval $(call variant,$(name))))

build/release/src/pg/%.o: OBJECT_FLAGS = $(SHIM_FLAGS)
