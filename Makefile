# Each target installs what it lacks first. docs/internals/development.md describes them.

PRESET ?= release
WERROR ?= OFF
IMAGE ?= evenkeel
PREFIX ?= /usr/local
SECONDS ?= 600

BUILD := $(if $(filter release,$(PRESET)),build,build-$(PRESET))
PROGRAM := $(BUILD)/evenkeel
COMPOSE = $(shell docker compose version >/dev/null 2>&1 && echo docker compose || echo docker-compose)

.PHONY: program configure demo test separate lint format asan ubsan tsan fuzz install deb image up down clean
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory

program: configure
	cmake --build $(BUILD) --target evenkeel

configure:
	@tools/setup build
	cmake --preset $(PRESET) -DEVENKEEL_WERROR=$(WERROR) --log-level=WARNING

demo: program
	examples/demo.sh $(PROGRAM)

test: configure
	@tools/setup test
	cmake --build $(BUILD)
	ctest --test-dir $(BUILD) --verbose --no-tests=error
	EVENKEEL=$(PROGRAM) .venv/bin/pytest --numprocesses 3 --dist loadfile $(PYTEST_FLAGS)

# The other builds compile eight sources as one (a unity build), where a source can lean on the
# includes of its neighbours. This build compiles each by itself, so a missing include shows.
separate:
	$(MAKE) configure PRESET=separate
	cmake --build build-separate --target installables

# The generated headers must exist before anything that includes them can be parsed.
lint: configure
	@tools/setup lint
	cmake --build $(BUILD) --target evenkeel_generated
	BUILD=$(BUILD) tools/lint $(FILES)

format:
	@tools/setup lint
	tools/lint --format $(FILES)

# A sanitizer's run-time does not work in the image's locked-down containers.
asan ubsan tsan:
	$(MAKE) test PRESET=$@ PYTEST_FLAGS="-m 'not docker and not unsanitized'"

# Each target for SECONDS, under AddressSanitizer and UndefinedBehaviorSanitizer.
fuzz:
	@tools/setup build fuzz
	cmake --preset fuzz --log-level=WARNING
	cmake --build build-fuzz --target fuzz
	tools/fuzz $(SECONDS) $(TARGETS)

install: configure
	cmake --build $(BUILD) --target installables
	cmake --install $(BUILD) --strip --prefix $(PREFIX)

deb: configure
	@tools/setup package
	cmake --build $(BUILD) --target installables
	cpack --config $(BUILD)/CPackConfig.cmake

image: program
	docker/build-image $(PROGRAM) $(IMAGE)

# Writing deploy/ again changes no file there, and makes the keys that it lacks.
up: image
	$(PROGRAM) compose examples/dispatch.yaml --out deploy --image $(IMAGE) >/dev/null
	$(COMPOSE) -f deploy/compose.yaml up -d
	$(PROGRAM) status --coordinator 127.0.0.1:7400 --tls deploy/tls/operator --wait 60

down:
	$(COMPOSE) -f deploy/compose.yaml down

clean:
	rm -rf $(BUILD)
