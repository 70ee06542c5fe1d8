# make bench-duplicates       time bands against self-joins and scans

.PHONY: bench-duplicates

bench-duplicates: packages-bench
	$(MAKE) $(SUBMAKE_FLAGS) all
	PYTHONPATH=bench:bench/speed:bench/search $(BENCH_SERVER) -c shared_buffers=3GB \
	  -c work_mem=4MB -c maintenance_work_mem=4MB \
	  $(PYTHON) -B bench/duplicates/speed_page.py

bench: $(if $(STUDIES),,bench-duplicates)
