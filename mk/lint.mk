# make lint [FILES='a.cpp b.py']     check the layout of every source file, and run its linter
# make format [FILES=...]            lay out C++ and Python in place
#
# clang-tidy sees a header through the .cpp files that include it, and a template through
# those that use it, which spares it much of the standard library.

FILES := $(sort $(shell find $(wildcard src sql test bench examples scripts mk .ci) -type f))
CPP_FILES = $(filter %.cpp %.h,$(FILES))
PERL_FILES = $(filter %.pl %.pm,$(FILES))
PYTHON_FILES = $(filter %.py,$(FILES))
SHELL_FILES = $(filter %.sh,$(FILES)) $(shell grep -slE '^.!/.*\b(ba)?sh$$' $(FILES) /dev/null)
TIDY_TARGETS = $(addprefix tidy/,$(filter-out mk/%,$(filter %.cpp,$(FILES))))

# $(call on_files,COMMAND,FILES) runs nothing when there are no files.
on_files = $(if $(strip $(2)),$(1) $(2))

.PHONY: format lint lint-layout lint-scripts $(TIDY_TARGETS)

format:
	$(call on_files,@clang-format -i,$(CPP_FILES))
	$(call on_files,@$(PYTHON) -m black --quiet,$(PYTHON_FILES))

lint: lint-layout lint-scripts $(TIDY_TARGETS)

lint-layout:
	@scripts/check-layers
	$(call on_files,@clang-format --dry-run --Werror,$(CPP_FILES))
	$(call on_files,@$(PYTHON) -m black --quiet --check --diff,$(PYTHON_FILES))

lint-scripts:
	$(call on_files,shellcheck,$(SHELL_FILES))
	$(call on_files,perlcritic --quiet,$(PERL_FILES))
	$(call on_files,$(PYTHON) -m flake8,$(PYTHON_FILES))
	$(call on_files,$(PYTHON) -m mypy,$(PYTHON_FILES))

# The plugin makes clang-tidy several times as fast, and turns no check off. It needs the headers of
# that very release, which Debian's libclang-dev puts beside it.
TIDY_HOME := $(dir $(realpath $(shell command -v clang-tidy)))..
TIDY_PLUGIN := $(if $(wildcard $(TIDY_HOME)/include/clang-tidy),build/lint/skip_system_headers.so)

build/lint/%.so: mk/tidy/%.cpp $(realpath $(TIDY_HOME)/bin/clang-tidy)
	@mkdir -p $(@D)
	$(call announce,compile) clang++ $(LANGUAGE_FLAGS) $(WERROR_FLAG) -isystem $(TIDY_HOME)/include \
	  -shared -fPIC -o $@ $<

tidy/src/pg/%: OBJECT_FLAGS = -D_GNU_SOURCE $(SHIM_FLAGS)
tidy/test/modules/%: OBJECT_FLAGS = -D_GNU_SOURCE $(SHIM_FLAGS)

$(TIDY_TARGETS): tidy/%: $(TIDY_PLUGIN)
	$(if $(V),,@echo 'clang-tidy $*';) clang-tidy --quiet \
	  $(TIDY_PLUGIN:%=--load=% --checks=skip-system-headers) $* -- \
	  $(LANGUAGE_FLAGS) $(OBJECT_FLAGS) -fno-caret-diagnostics -fdelayed-template-parsing
