# make packages-GROUP    install the missing Debian or Ubuntu packages of a group, as root or by
#                        sudo; scripts/install-packages lists the groups
# make node-postgres     install that client under build/, for the TAP test that uses it
#
# PGXS may arrive only with those packages, after this make has read its makefiles. So a target
# that installs them builds in a second make:
#
#   NAME: packages-GROUP
#   	$(MAKE) $(SUBMAKE_FLAGS) WHAT-IT-NEEDS

# Every core, unless the caller has chosen a number of jobs.
SUBMAKE_FLAGS = --no-print-directory \
  $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc 2>/dev/null || echo 2))

packages-%: FORCE
	@scripts/install-packages $*

# From npm, because Debian's node-pg can be installed only beside Debian's own build of Node.js.
.PHONY: node-postgres
node-postgres: $(if $(shell command -v npm),build/clients/node_modules)

build/clients/node_modules: test/clients/package.json test/clients/package-lock.json
	@mkdir -p $(@D)
	cp $^ $(@D)
	cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund
