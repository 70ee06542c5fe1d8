# make test                                  lint, a -Werror build, and all of these but the last
# make test-core [FILTER='Sample.*']         the core's GoogleTest binary
# make test-sanitize [FILTER=...]            the same under ASan and UBSan
# make test-sql [TESTS='type hash']          pg_regress on a throw-away server; output in results/
# make test-jit [TESTS=...]                  the same with every query compiled; in build/jit/
# make test-tap [PROVE_TESTS=test/t/001*]    TAP tests, side by side; their logs in build/tap/
# make test-accuracy [STUDIES='grid pairs']  the quick part of the accuracy studies
# make test-fuzz [FUZZERS='sketch theta']    a brief run of each fuzzer, with a fixed seed
# make fuzz [SECONDS=600] [FUZZERS=...]      a long run, which resumes from build/fuzz/corpus/
#
# An input that fails a fuzzer is saved as build/fuzz/NAME-crash-HASH. Pass it to
# build/sanitize/NAME_fuzzer to see the failure again.

.PHONY: test test-core test-sanitize test-sql test-jit test-tap test-accuracy test-fuzz fuzz

# All is built before any is run, so that the long runs can start first and clang-tidy's many short
# ones fill the end. make would put off a job whose prerequisites it still had to check.
BUILT_FIRST = $(TIDY_PLUGIN) build/sanitize/core_test $(FUZZER_PROGRAMS) build/release/core_test \
  build/release/accuracy build/release/kernel_bench build/fuzz/seeds $(TEST_MODULES) all
CHECKS = test-tap test-sanitize test-jit test-accuracy test-core test-sql test-fuzz lint

test: packages-test
	$(MAKE) $(SUBMAKE_FLAGS) WERROR=1 PRECOMPILE=1 lint-layout $(BUILT_FIRST)
	$(MAKE) $(SUBMAKE_FLAGS) --output-sync=target WERROR=1 \
	  $(addprefix --old-file=,lint-layout $(BUILT_FIRST)) $(CHECKS)
	@echo 'All checks passed.'

# The core

CORE_TESTS := $(sort $(wildcard test/core/*_test.cpp))
CORE_TEST_LIBS = -lgmock -lgtest_main -lgtest -lrapidcheck -lmurmurhash
GTEST_FLAGS = --gtest_brief=1 $(if $(FILTER),--gtest_filter='$(FILTER)')

$(eval $(call program,release,core_test,$(CORE_TESTS),$(CORE_TEST_LIBS)))
$(eval $(call program,sanitize,core_test,$(CORE_TESTS),$(CORE_TEST_LIBS)))

# The tests' templates take far longer to optimise than to run.
build/release/test/core/%.o: OBJECT_FLAGS = -O1 -g1
build/release/testing.h.gch: OBJECT_FLAGS = -O1 -g1
build/sanitize/test/core/%.o: OBJECT_FLAGS = -O0
build/sanitize/testing.h.gch: OBJECT_FLAGS = -O0

# The tests spend much of their time here, where the sanitizers' checks make std::array's accessors
# too large to be inlined otherwise.
build/sanitize/src/core/estimate/joint_registers.o: OBJECT_FLAGS += -mllvm -inline-threshold=500

test-core: build/release/core_test
	$< $(GTEST_FLAGS)

test-sanitize: build/sanitize/core_test
	$< $(GTEST_FLAGS)

test-accuracy: build/release/accuracy
	$< quick build/accuracy/quick $(STUDIES)

# SQL

TESTS = $(REGRESS)

test-sql: all
	scripts/with-server scripts/run-regress . $(REGRESS_OPTS) $(TESTS)

# $(call jit_regress,SETTINGS,TESTS) compiles every query.
jit_regress = scripts/with-server -c jit=on -c jit_above_cost=0 $(1) \
  sh -ec 'psql -Atc "SELECT pg_jit_available()" | grep -qx t || \
  { echo "test-jit is skipped: this server has no JIT"; exit; }; \
  scripts/run-regress build/jit $(REGRESS_OPTS) $(2)'

# LLVM takes minutes to optimise thousands of tiny queries, so it does that for a few files, which
# between them make every kind of call: plain, aggregate, window, set-returning and failing.
OPTIMISED_TESTS = aggregate_errors counting reports

test-jit: all
	$(call jit_regress,,$(TESTS))
	$(call jit_regress,-c jit_inline_above_cost=0 -c jit_optimize_above_cost=0,$(OPTIMISED_TESTS))

# TAP

CLIENT_TESTS := $(wildcard test/t/*_clients.pl)
PROVE_TESTS = $(filter-out $(CLIENT_TESTS),$(sort $(wildcard test/t/*.pl)))

# Server modules that only TAP tests load, and that are never installed. test/modules/NAME.cpp
# becomes build/modules/NAME.so, which test/modules/NAME.sql declares.
TEST_MODULES := $(patsubst test/%.cpp,build/%.so,$(wildcard test/modules/*.cpp))

build/release/test/modules/%.o: OBJECT_FLAGS = $(SHIM_FLAGS)

$(TEST_MODULES): build/%.so: build/release/test/%.o
	@mkdir -p $(@D)
	$(call announce,link) $(COMPILER.release) -shared -o $@ $<

test-tap: all $(TEST_MODULES)
	scripts/run-tap --jobs=$(CORES) $(PROVE_FLAGS) $(PROVE_TESTS)

# Fuzzers

FUZZERS := $(patsubst test/fuzz/%_fuzzer.cpp,%,$(sort $(wildcard test/fuzz/*_fuzzer.cpp)))
FUZZER_PROGRAMS = $(FUZZERS:%=build/sanitize/%_fuzzer)
LONG_FUZZ_TARGETS = $(addprefix fuzz/,$(FUZZERS))
BRIEF_FUZZ_TARGETS = $(addprefix test-fuzz/,$(FUZZERS))
SECONDS = 600
BRIEF_FUZZ_RUNS = 3000

# No input of 4 KB may allocate much more than the registers of the largest p.
FUZZ_FLAGS = -max_len=4096 -malloc_limit_mb=16 -timeout=20 -artifact_prefix=build/fuzz/$*-

$(foreach name,$(FUZZERS),$(eval $(call program,sanitize,$(name)_fuzzer,\
  test/fuzz/$(name)_fuzzer.cpp test/fuzz/invariants.cpp test/fuzz/examples.cpp,-fsanitize=fuzzer)))
$(eval $(call program,release,write_seeds,test/fuzz/write_seeds.cpp test/fuzz/examples.cpp))

# libFuzzer's coverage. The core's tests link the same objects, and ignore it.
build/sanitize/src/%.o: OBJECT_FLAGS = -fsanitize=fuzzer-no-link
build/sanitize/test/fuzz/%.o: OBJECT_FLAGS = -fsanitize=fuzzer-no-link
build/sanitize/standard.h.gch: OBJECT_FLAGS = -fsanitize=fuzzer-no-link

build/fuzz/seeds: build/release/write_seeds
	rm -rf $@
	$< $@

.PHONY: $(LONG_FUZZ_TARGETS) $(BRIEF_FUZZ_TARGETS)

fuzz: packages-fuzz
	$(MAKE) $(SUBMAKE_FLAGS) $(LONG_FUZZ_TARGETS)

test-fuzz: $(BRIEF_FUZZ_TARGETS)

$(LONG_FUZZ_TARGETS): fuzz/%: build/sanitize/%_fuzzer build/fuzz/seeds
	@mkdir -p build/fuzz/corpus/$*
	$< $(FUZZ_FLAGS) -max_total_time=$(SECONDS) build/fuzz/corpus/$* build/fuzz/seeds/$*

$(BRIEF_FUZZ_TARGETS): test-fuzz/%: build/sanitize/%_fuzzer build/fuzz/seeds
	@rm -rf build/fuzz/brief/$* && mkdir -p build/fuzz/brief/$*
	$< $(FUZZ_FLAGS) -seed=1 -runs=$(BRIEF_FUZZ_RUNS) -reload=0 build/fuzz/brief/$* \
	  build/fuzz/seeds/$* 2>build/fuzz/$*.log || { tail -n 60 build/fuzz/$*.log; exit 1; }
	@tail -n 1 build/fuzz/$*.log
