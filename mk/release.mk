# make test-release                 every check before a release: make test, the next four, make fuzz
# make test-clients                 the manual's examples in Python, Java, Ruby and JavaScript
# make test-valgrind [TESTS=...]    the SQL tests under valgrind; output in build/valgrind/
# make test-aarch64 [FILTER=...]    cross-build the core's tests, and run them under qemu-user
# make test-packages                build and install both packages, and a clone, outside the checkout
# make dist                         build/hll_minhash-VERSION.zip for PGXN, from the last commit
# make deb                          build/postgresql-NN-hll-minhash_*.deb, for the server of PG_CONFIG

RELEASE_CHECKS = test test-clients test-valgrind test-aarch64 test-packages fuzz

.PHONY: test-release test-clients test-valgrind test-aarch64 test-packages dist deb

# One at a time, since each installs packages.
test-release:
	for check in $(RELEASE_CHECKS); do $(MAKE) --no-print-directory $$check || exit; done
	@echo 'All checks before a release passed.'

test-valgrind: packages-valgrind
	$(MAKE) $(SUBMAKE_FLAGS) all
	scripts/run-valgrind build/valgrind $(REGRESS_OPTS) $(TESTS)

# Clients

test-clients: packages-clients
	javac -Xlint:all -Werror -d build/lint $(wildcard test/clients/*.java)
	$(MAKE) $(SUBMAKE_FLAGS) all build/clients/node_modules
	scripts/run-tap $(PROVE_FLAGS) $(CLIENT_TESTS)

# From npm, because Debian's node-pg can be installed only beside Debian's own build of Node.js.
build/clients/node_modules: test/clients/package.json test/clients/package-lock.json
	@mkdir -p $(@D)
	cp $^ $(@D)
	cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund

# aarch64

AARCH64_ROOT = build/aarch64-libraries
AARCH64_LIBDIR = $(AARCH64_ROOT)/usr/lib/aarch64-linux-gnu
GOOGLETEST = /usr/src/googletest
GOOGLETEST_SOURCES = $(addprefix $(GOOGLETEST)/,googletest/src/gtest-all.cc \
  googletest/src/gtest_main.cc googlemock/src/gmock-all.cc)

# Boost is headers only, so the host's copy serves, after the target's own headers.
COMPILER.aarch64 = aarch64-linux-gnu-g++ -O2 -Wno-psabi -isystem $(AARCH64_ROOT)/usr/include \
  $(foreach part,googletest googlemock,-isystem $(GOOGLETEST)/$(part)/include) \
  -idirafter /usr/include -L$(AARCH64_LIBDIR) -Wl,-rpath-link,$(AARCH64_LIBDIR)

$(eval $(call variant,aarch64))
$(eval $(call program,aarch64,core_test,$(CORE_TESTS),-lrapidcheck -lmurmurhash))

build/aarch64/test/core/%.o: OBJECT_FLAGS = -O1
build/aarch64/settings: | $(AARCH64_ROOT)/usr
build/aarch64/core_test: build/aarch64/googletest.o

build/aarch64/googletest.o: build/aarch64/settings
	$(call announce,compile) $(COMPILER.aarch64) -O0 -I$(GOOGLETEST)/googletest \
	  -I$(GOOGLETEST)/googlemock -nostdlib -r -o $@ $(GOOGLETEST_SOURCES)

$(AARCH64_ROOT)/usr:
	scripts/unpack-foreign-packages arm64 $(@D) libhwy-dev librapidcheck-dev libmurmurhash-dev

test-aarch64: packages-aarch64
	$(MAKE) $(SUBMAKE_FLAGS) build/aarch64/core_test
	qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$(AARCH64_LIBDIR) \
	  build/aarch64/core_test $(GTEST_FLAGS)

# Packages

DIST_NAME = $(EXTENSION)-$(EXTVERSION)

dist: packages-dist
	@git diff --quiet HEAD || echo 'Uncommitted changes are left out of the archive.' >&2
	@mkdir -p build
	git archive --format=zip --prefix=$(DIST_NAME)/ --output=build/$(DIST_NAME).zip HEAD

deb: packages-deb
	scripts/build-deb

test-packages: packages-packaging
	scripts/test-packages $(DIST_NAME)
