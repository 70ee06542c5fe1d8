# make bench-search     measure the index against sequential scans; rewrites bench/RESULTS.md

.PHONY: bench-search

bench-search: packages-bench
	@scripts/install-packages words
	$(MAKE) $(SUBMAKE_FLAGS) all
	PYTHONPATH=bench:bench/speed $(BENCH_SERVER) -c shared_buffers=4GB -c maintenance_work_mem=1GB \
	  sh -ec '\
	  echo "Making the tables and their exact answers..."; \
	  psql --quiet --set=ON_ERROR_STOP=1 --file=bench/search/data.sql --file=bench/search/queries.sql; \
	  $(PYTHON) -B bench/search/search_page.py'

bench: $(if $(STUDIES),,bench-search)
