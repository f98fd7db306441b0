# `make` builds the libraries in target/release. `make help` lists the rest.
CARGO ?= cargo
CFLAGS ?= -O2
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
TEST_DIR := build/test
export CARGO_TARGET_DIR := $(CURDIR)/target

.PHONY: all help run run-6d test test-build lint bench paper dist clean
.NOTPARALLEL:

all: ## Build the libraries
	$(CARGO) build --release --locked
	ln -sf libslar.so target/release/libslar.so.1

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "make %-7s %s\n", $$1, $$2 }' Makefile

# Any C example: `make build/weibel`.
build/%: examples-c/%.c all
	mkdir -p build
	$(CC) $(CFLAGS) -Iinclude $< -o $@ -Ltarget/release -Wl,-rpath,'$$ORIGIN/../target/release' -lslar -lm

run: build/vlasov ## Run weak Landau damping; needs only cargo and a C compiler
	cd build && ./vlasov

run-6d: build/landau_6d ## Run Landau damping on 32^6 points; needs only cargo and a C compiler
	cd build && ./landau_6d

test-build:
	scripts/install-packages.sh
	cmake -S . -B $(TEST_DIR) -DSLAR_BUILD_TESTS=ON
	cmake --build $(TEST_DIR) --parallel $(JOBS) -- --no-print-directory

test: test-build ## Run every test, first installing the system packages that are missing
	$(CARGO) test --release --locked
	cd $(TEST_DIR) && ctest --parallel $(JOBS) --output-on-failure

# C and Fortran are linted by test-build, where warnings are errors.
lint: test-build ## Check format, warnings, the generated files and the ABI record
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) run --locked --package xtask -- generate --check
	$(CARGO) test --locked --package xtask
	find .ci benches ffi-tests paper scripts -type f \( -name '*.sh' -o -path .ci/run \) \
	    -not -path '*/.*/*' -exec shellcheck -x {} +
	scripts/lint-python.sh

bench: ## Time the library against the full-grid baseline
	benches/run.sh

paper: ## Reproduce the paper's experiments and figures
	paper/run.sh

dist: ## Write the binary and source archives to dist/
	scripts/dist.sh

clean: ## Remove everything that was built
	rm -rf build dist target
