# These rewrite the sections of bench/RESULTS.md that they measure, and fail on a missed limit.
#
# make accuracy [STUDIES='reports grid']   the accuracy studies, or just those
# make bench STUDIES='reads joins'         those speed studies, beside postgresql-hll
# make bench-search                        the index, against sequential scans
# make bench-duplicates                    bands, against self-joins and scans
# make bench                               all speed studies, and the last two
#
# make bench-kernels [FILTER=sort]         prints the times of the core's inner loops

STUDY_SOURCES := $(sort $(wildcard $(addprefix bench/,accuracy/*.cpp duplicates/*.cpp theta/*.cpp)))

$(eval $(call program,release,accuracy,$(STUDY_SOURCES)))
$(eval $(call program,release,kernel_bench,$(wildcard bench/kernels/*.cpp),-lbenchmark))

BENCH_PYTHON = env PYTHONPATH=bench:bench/speed:bench/search $(PYTHON) -B
BENCH_SERVER = scripts/with-server -c shared_buffers=2GB -c work_mem=1GB -c jit=off \
  -c max_parallel_workers_per_gather=0 -c autovacuum=off -c max_wal_size=8GB

.PHONY: accuracy bench bench-speed bench-search bench-duplicates bench-kernels

accuracy: packages-accuracy
	$(MAKE) $(SUBMAKE_FLAGS) build/release/accuracy
	$(if $(STUDIES),,rm -rf build/accuracy/full)
	build/release/accuracy full build/accuracy/full $(STUDIES)
	PYTHONPATH=bench $(PYTHON) -B bench/accuracy/publish.py build/accuracy/full $(STUDIES)

# One at a time, and a missed limit in one does not keep the others from being measured.
bench: packages-bench
	$(MAKE) $(SUBMAKE_FLAGS) all
	$(MAKE) --no-print-directory --jobs=1 --keep-going bench-speed \
	  $(if $(STUDIES),,bench-search bench-duplicates)

bench-speed: packages-bench
	$(MAKE) $(SUBMAKE_FLAGS) all \
	  $(if $(filter kernels,$(or $(STUDIES),kernels)),build/release/kernel_bench)
	$(BENCH_SERVER) $(BENCH_PYTHON) bench/speed/run.py $(STUDIES)

bench-search: packages-bench
	@scripts/install-packages words
	$(MAKE) $(SUBMAKE_FLAGS) all
	$(BENCH_SERVER) -c shared_buffers=4GB -c maintenance_work_mem=1GB sh -ec '\
	  echo "Making the tables and their exact answers..."; \
	  psql --quiet --set=ON_ERROR_STOP=1 --file=bench/search/data.sql --file=bench/search/queries.sql; \
	  $(BENCH_PYTHON) bench/search/search_page.py'

bench-duplicates: packages-bench
	$(MAKE) $(SUBMAKE_FLAGS) all
	$(BENCH_SERVER) -c shared_buffers=3GB -c work_mem=4MB -c maintenance_work_mem=4MB \
	  $(BENCH_PYTHON) bench/duplicates/speed_page.py

bench-kernels: packages-bench
	$(MAKE) $(SUBMAKE_FLAGS) build/release/kernel_bench
	build/release/kernel_bench --benchmark_min_time=0.1 --benchmark_filter='$(or $(FILTER),.)'
