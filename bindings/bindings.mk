# The Python and npm packages, the playground, and what their tests need.

WASM := bindings/js/pare.wasm
WASM_CC ?= clang --target=wasm32-wasi -msimd128 -mbulk-memory -mnontrapping-fptoint
WASM_CFLAGS ?= -Os -flto $(filter -Werror,$(CFLAGS))
WHEEL := $(BUILD)/wheel.done
TARBALL := $(BUILD)/pare-$(VERSION).tgz
BINDINGS := $(WHEEL) $(TARBALL) $(BUILD)/playground.html $(BUILD)/aarch64/pare
NODE_TOOLS := build/node_modules/installed
NODE_BIN := build/node_modules/.bin
NODE_PACKAGES := svgo@4.1.0 typescript@5.9.3 @types/node@20.19.25 eslint@9.39.1 @eslint/js@9.39.1 globals@14.0.0 \
	playwright-core@1.56.1

.PHONY: wheel npm playground wasm always

wheel: $(WHEEL)

$(WHEEL): $(BUILD)/libpare.so pyproject.toml README.md $(shell find bindings/python -name '*.py')
	$(call say,ZIP,$(BUILD)/pare-$(VERSION)-*.whl)$(PYTHON) -B bindings/python/backend.py $< $(BUILD) >$@

npm:
	@scripts/packages install wasm
	+@$(PARALLEL) $(TARBALL)

playground:
	@scripts/packages install wasm
	+@$(PARALLEL) $(BUILD)/playground.html

wasm:
	+@$(PARALLEL) $(WASM)

# The module is the core with SVG, which this same Makefile builds with another compiler.
$(WASM): always
	@scripts/packages check wasm
	+@$(MAKE) --no-print-directory BUILD=$(BUILD)/wasm WITH=svg CC='$(WASM_CC)' CFLAGS='$(WASM_CFLAGS)' $(BUILD)/wasm/pare.wasm
	@cmp -s $(BUILD)/wasm/pare.wasm $@ || cp $(BUILD)/wasm/pare.wasm $@

# The stack comes first in memory, so that an overflow traps.
$(BUILD)/pare.wasm: $(BUILD)/bindings/js/glue.o $(LIB_OBJECTS)
	$(call say,LINK)$(CC) $(CFLAGS) -mexec-model=reactor $^ -o $@ \
		-Wl,--export=malloc,--export=free,--export=pare_js_run,--strip-all,--stack-first,-z,stack-size=8388608

$(TARBALL): $(WASM) package.json README.md $(wildcard bindings/js/*.js bindings/js/*.ts)
	$(call say,PACK)npm pack --silent --ignore-scripts --pack-destination $(BUILD) >/dev/null

$(BUILD)/playground.html: $(WASM) $(wildcard bindings/playground/*) bindings/js/core.js src/report/drawing.js
	$(call say,PAGE)bindings/playground/build >$@

$(BUILD)/aarch64/pare: always
	+@$(MAKE) --no-print-directory BUILD=$(@D) WITH=svg CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar \
		CFLAGS='-O2 $(filter -Werror,$(CFLAGS))' LDFLAGS=-static $@

$(NODE_TOOLS): bindings/bindings.mk
	@echo 'Installing into $(@D): $(NODE_PACKAGES)'
	@mkdir -p $(@D)
	@npm install --silent --prefix build --no-save --no-package-lock --ignore-scripts $(NODE_PACKAGES)
	@touch $@
