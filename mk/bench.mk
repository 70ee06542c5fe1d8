# make bench                         time SQL beside postgresql-hll; rewrites bench/RESULTS.md
# make bench STUDIES='reads joins'   only those studies
# make bench-kernels [FILTER=sort]   time the core's inner loops on each instruction set

$(eval $(call program,release,kernel_bench,$(wildcard bench/kernels/*.cpp),-lbenchmark))

BENCH_SERVER = scripts/with-server -c shared_buffers=2GB -c work_mem=1GB -c jit=off \
  -c max_parallel_workers_per_gather=0 -c autovacuum=off -c max_wal_size=8GB

.PHONY: bench bench-kernels bench-builds

bench: packages-bench
	$(MAKE) $(SUBMAKE_FLAGS) all $(if $(filter kernels,$(or $(STUDIES),kernels)),build/release/kernel_bench)
	PYTHONPATH=bench $(BENCH_SERVER) $(PYTHON) -B bench/speed/run.py $(STUDIES)

bench-kernels: packages-bench
	$(MAKE) $(SUBMAKE_FLAGS) build/release/kernel_bench
	build/release/kernel_bench --benchmark_min_time=0.1 --benchmark_filter='$(or $(FILTER),.)'

bench-builds: build/release/kernel_bench
TEST_TARGETS += bench-builds
