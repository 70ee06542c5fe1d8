# make accuracy [STUDIES='reports grid']   run the accuracy studies, or just those, and write their
#                                          tables and plots into bench/RESULTS.md
# make test-accuracy [STUDIES=...]         their quick part, which fails when a criterion is missed

STUDY_SOURCES := $(sort $(wildcard bench/accuracy/*.cpp bench/duplicates/*.cpp) \
  $(if $(shell grep -l '^int main' bench/theta/*.cpp),,$(wildcard bench/theta/*.cpp)))
$(eval $(call program,release,accuracy,$(STUDY_SOURCES)))

TEST_TARGETS += test-accuracy

.PHONY: accuracy test-accuracy

accuracy: packages-accuracy
	$(MAKE) $(SUBMAKE_FLAGS) build/release/accuracy
	$(if $(STUDIES),,rm -rf build/accuracy/full)
	build/release/accuracy full build/accuracy/full $(STUDIES)
	PYTHONPATH=bench $(PYTHON) -B bench/accuracy/publish.py build/accuracy/full $(STUDIES)

test-accuracy: build/release/accuracy
	$< quick build/accuracy/quick $(STUDIES)
