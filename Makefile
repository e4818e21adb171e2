# make            the command and the libraries, in build/; V=1 shows each command in full
# make demo       simplifies the samples
# make test       all tests
# make bench      pare beside its peers; CORPUS=folder adds a corpus
# make install    under PREFIX, and DESTDIR if given
# make wheel      the Python package, in build/
# make npm        the npm package, in build/
# make playground one page that runs pare in the browser, in build/
# make dist       a source tarball
# make deb        a Debian package
# make fuzz       fuzzes each of FUZZ_TARGETS for FUZZ_SECONDS
# demo, test, bench, npm, playground, deb and fuzz install the Debian packages that they lack; the others only name them.
#
# WITH lists the optional parts to build, and WITHOUT those to leave out. `make WITH=` builds the core alone.

ALL_PARTS := svg fonts ufo postscript pdf dxf nurbs libxml2 pcre2 zlib
WITH ?= $(ALL_PARTS)
BUILD ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
CFLAGS ?= -O2 -g
PYTHON ?= /usr/bin/python3

ifneq ($(filter-out $(ALL_PARTS),$(WITH) $(WITHOUT)),)
$(error unknown part $(filter-out $(ALL_PARTS),$(WITH) $(WITHOUT)); the parts are $(ALL_PARTS))
endif
CHOSEN := $(filter-out $(WITHOUT),$(WITH))
PARTS := $(sort $(CHOSEN) $(if $(filter fonts postscript pdf,$(CHOSEN)),zlib))

folders = $(wildcard $(patsubst %,formats/%/*.c,$(1)) $(patsubst %,formats/%/*.cpp,$(1)))
SOURCES_svg := $(call folders,svg xml)
SOURCES_fonts := $(call folders,opentype opentype_convert sfnt cff type1)
SOURCES_ufo := $(call folders,ufo xml) src/pipeline/designspace_packages.c
SOURCES_postscript := $(call folders,postscript print) formats/type1/container.c
SOURCES_pdf := $(call folders,pdf print)
SOURCES_dxf := $(call folders,dxf)
SOURCES_nurbs := $(call folders,nurbs) src/pipeline/file_reduce.c
sources_of = $(sort $(foreach part,$(1),$(SOURCES_$(part))))

VERSION := $(shell sed -n 's/.*define PARE_VERSION "\(.*\)"/\1/p' src/pare.h)
SONAME := libpare.so.0
MODULES := $(shell scripts/packages modules $(PARTS))
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
CORES := $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
PARALLEL = $(MAKE) --no-print-directory $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(CORES))

# Starts a recipe line: `$(call say,CC)command`.
say = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '  %-4s %s\n' $(1) '$(or $(2),$@)';))

MODULE_FLAGS := $(patsubst -I%,-isystem %,$(if $(MODULES),$(shell pkg-config --cflags $(MODULES) 2>/dev/null)))
PART_FLAGS := $(addprefix -DPARE_WITHOUT_,$(shell echo $(filter-out $(PARTS),$(ALL_PARTS)) | tr a-z A-Z))
SOURCE_FLAGS = -std=c11 -D_XOPEN_SOURCE=700 -Isrc -Iformats -Itests $(MODULE_FLAGS) $(PART_FLAGS) $(KERNEL_FLAGS) $(CPPFLAGS)
NATIVE_FLAGS := $(if $(findstring wasm,$(MACHINE)),,-fPIC -pthread)
# No fused multiply-add, so that every CPU computes the same bits.
COMPILE = $(CC) $(SOURCE_FLAGS) -Wall -Wextra -Wno-psabi -ffp-contract=off -fno-math-errno -fvisibility=hidden \
	$(NATIVE_FLAGS) -MMD -MP $(CFLAGS)
SYSTEM_LIBS := $(if $(filter fonts,$(PARTS)),$(if $(findstring linux,$(MACHINE)),-lstdc++,-lc++)) -lm -pthread
LIBS := $(if $(MODULES),$(shell pkg-config --libs $(MODULES) 2>/dev/null)) $(SYSTEM_LIBS)
comma := ,
NAME_FLAG := -Wl,$(if $(findstring darwin,$(MACHINE)),-install_name$(comma)@rpath/,-soname$(comma))$(SONAME)

CLI_SOURCES := $(wildcard src/cli/*.c)
CORE_SOURCES := $(filter-out $(CLI_SOURCES) $(call sources_of,$(ALL_PARTS)),$(wildcard src/*/*.c formats/*.c))
LIB_SOURCES := $(CORE_SOURCES) $(call sources_of,$(PARTS))
TEST_SOURCES := $(filter-out tests/bench/% tests/drivers/% tests/fuzz/% tests/released/%,$(wildcard tests/*/*.c))
objects = $(patsubst %,$(BUILD)/%.o,$(basename $(1)))
LIB_OBJECTS := $(call objects,$(LIB_SOURCES)) $(BUILD)/report_page.html.o $(BUILD)/report_page.js.o

# On x86-64 each kernel is built a second time for AVX2, unless PORTABLE is set.
ifeq ($(PORTABLE)$(findstring x86_64,$(MACHINE)),x86_64)
KERNEL_FLAGS := -DPARE_HAVE_AVX2
LIB_OBJECTS += $(patsubst %.c,$(BUILD)/%.avx2.o,$(filter %_kernel.c,$(LIB_SOURCES)))
endif

.PHONY: all demo test run-tests run-end-to-end fuzz bench lint lint-c lint-python lint-javascript install uninstall \
	dist deb clean prerequisites
.DELETE_ON_ERROR:
.SECONDARY: $(call objects,$(wildcard tests/drivers/*.c tests/bench/*.c))

all: $(BUILD)/pare $(BUILD)/libpare.a $(BUILD)/libpare.so

prerequisites:
	@CC='$(CC)' CXX='$(CXX)' PARTS='$(PARTS)' scripts/packages check

# It changes only when the choice of parts does, and then everything is built again.
$(BUILD)/parts: prerequisites
	@mkdir -p $(@D)
	@echo '$(PARTS)' | cmp -s - $@ || echo '$(PARTS)' >$@

$(BUILD)/%.o: %.c $(BUILD)/parts
	@mkdir -p $(@D)
	$(call say,CC,$<)$(COMPILE) -c $< -o $@

$(BUILD)/%.o: %.cpp $(BUILD)/parts
	@mkdir -p $(@D)
	$(call say,CXX,$<)$(CXX) -std=c++17 -Isrc -Iformats $(MODULE_FLAGS) $(CPPFLAGS) -Wall -Wextra -fPIC -fvisibility=hidden \
		-MMD -MP $(CFLAGS) -c $< -o $@

$(BUILD)/report_page.js.o: src/report/drawing.js
$(BUILD)/report_page.%.o: src/report/page.% | $(BUILD)/parts
	$(call say,CC,$<){ echo 'const unsigned char pare_report_page_$*[] = {'; \
		scripts/join-modules $(filter-out $<,$^) $< | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'; echo '0 };'; } \
		| $(CC) $(NATIVE_FLAGS) -fvisibility=hidden $(CFLAGS) -x c -c - -o $@

$(BUILD)/%.avx2.o: %.c $(BUILD)/parts
	@mkdir -p $(@D)
	$(call say,CC,$< (AVX2))$(COMPILE) -mavx2 -DPARE_AVX2 -c $< -o $@

$(BUILD)/libpare.a: $(LIB_OBJECTS)
	@rm -f $@
	$(call say,AR)$(AR) rcs $@ $^

$(BUILD)/libpare.so: $(LIB_OBJECTS)
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) -shared $(NAME_FLAG) $^ $(LIBS) -o $@
	@ln -sf libpare.so $(BUILD)/$(SONAME)

$(BUILD)/pare: $(call objects,$(CLI_SOURCES)) $(BUILD)/libpare.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

# It shows that the command needs nothing but what the shared library exports.
$(BUILD)/pare-shared: $(call objects,$(CLI_SOURCES)) $(BUILD)/libpare.so
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) -L$(BUILD) -lpare -lm -pthread -o $@

$(BUILD)/unit-tests: $(call objects,$(TEST_SOURCES)) $(BUILD)/libpare.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -lcriterion -o $@

$(BUILD)/driver-starve: LDFLAGS += -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup
$(BUILD)/driver-%: $(BUILD)/tests/drivers/%.o $(call objects,$(filter-out %/main.c,$(CLI_SOURCES))) $(BUILD)/libpare.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/bench-%: $(BUILD)/tests/bench/%.o $(BUILD)/libpare.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/bench-flatten: $(BUILD)/tests/bench/flatten.o tests/bench/flatten_peers.cpp $(BUILD)/libpare.a
	$(call say,LINK)$(CXX) $(CFLAGS) $(LDFLAGS) -Isrc -Itests $^ $(LIBS) $$(pkg-config --cflags --libs cairo libagg) -o $@

include bindings/bindings.mk

demo:
	@scripts/packages install build
	+@$(PARALLEL) $(BUILD)/pare
	$(BUILD)/pare simplify golden/input -o $(BUILD)/demo
	$(BUILD)/pare compare golden/input $(BUILD)/demo
	$(BUILD)/pare simplify fonts -o $(BUILD)/demo --report $(BUILD)/demo/report.html

test:
	@scripts/packages install build test wasm
	+@$(PARALLEL) all $(BINDINGS) $(NODE_TOOLS)
	+@$(PARALLEL) run-tests

run-tests: $(BUILD)/unit-tests run-end-to-end
	$(BUILD)/unit-tests

run-end-to-end: all $(BUILD)/pare-shared $(patsubst tests/drivers/%.c,$(BUILD)/driver-%,$(wildcard tests/drivers/*.c))
	PARE=$(abspath $(BUILD))/pare $(PYTHON) -B -m pytest -q -p no:cacheprovider -n auto --maxprocesses 8 tests/end_to_end $(PYTEST_FLAGS)

FUZZ_TARGETS ?= geometry svg nurbs truetype cff woff variable type1 ufo postscript pdf
FUZZ_SECONDS ?= 600
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

$(BUILD)/fuzz-geometry: $(call objects,tests/fuzz/geometry.c tests/support/curves.c) $(BUILD)/libpare.a
	$(call say,LINK)$(CXX) $(CFLAGS) -fsanitize=fuzzer $^ $(LIBS) -lcriterion -o $@

$(BUILD)/fuzz-ufo: $(BUILD)/tests/fuzz/ufo.o $(BUILD)/libpare.a
	$(call say,LINK)$(CXX) $(CFLAGS) -fsanitize=fuzzer $^ $(LIBS) -o $@

$(BUILD)/fuzz-%: tests/fuzz/reader.c $(BUILD)/libpare.a
	$(call say,CC)$(COMPILE) -DREADER='"$*"' -c $< -o $@.o
	$(call say,LINK)$(CXX) $(CFLAGS) -fsanitize=fuzzer $@.o $(BUILD)/libpare.a $(LIBS) -o $@

fuzz:
	@scripts/packages install build test fuzz
	@mkdir -p $(BUILD)/fuzz
	@[ -d $(BUILD)/fuzz/seeds ] || $(MAKE) --no-print-directory run-end-to-end \
		PYTEST_FLAGS='-m "not unsanitized" --basetemp=$(BUILD)/fuzz/seeds'
	+@$(PARALLEL) BUILD=$(BUILD)/fuzz CC=clang CXX=clang++ \
		CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link' $(FUZZ_TARGETS:%=$(BUILD)/fuzz/fuzz-%)
	tests/fuzz/run $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

bench:
	@scripts/packages install build test wasm bench
	+@$(PARALLEL) all $(WASM) $(NODE_TOOLS) $(patsubst tests/bench/%.c,$(BUILD)/bench-%,$(wildcard tests/bench/*.c))
	$(PYTHON) -B tests/bench/bench.py $(BUILD) $(ONLY) $(if $(CORPUS),--corpus $(CORPUS))

C_FILES = $(wildcard src/*.h src/*/*.[ch] formats/*.[ch] formats/*/*.[ch] bindings/*/*.c tests/*/*.[ch])
PYTHON_FILES = $(wildcard tests/*/*.py fonts/*.py golden/*.py) bindings/python
# The analyser's usual budget of paths for each function would take a quarter of an hour.
TIDY_FLAGS = $(SOURCE_FLAGS) -Xclang -analyzer-config -Xclang max-nodes=25000
lint: lint-c lint-python lint-javascript

lint-c:
	clang-format --dry-run --Werror $(C_FILES)
	printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P $(CORES) -I{} clang-tidy --quiet {} -- $(TIDY_FLAGS) 2>&1 \
		| { ! grep -v 'warnings\? generated'; }

lint-python:
	$(PYTHON) -m flake8 --max-line-length 120 $(PYTHON_FILES)
	for folder in tests/bench fonts golden bindings/python; do \
		$(PYTHON) -m mypy --disallow-untyped-defs --ignore-missing-imports --cache-dir $(BUILD)/mypy $$folder || exit; done

lint-javascript: $(NODE_TOOLS)
	$(NODE_BIN)/eslint --config bindings/js/eslint.config.js bindings src tests
	$(NODE_BIN)/tsc --project bindings/js

install: all
	install -d '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(LIBDIR)/pkgconfig' '$(DESTDIR)$(INCLUDEDIR)' '$(DESTDIR)$(DATADIR)/man/man1' \
		'$(DESTDIR)$(DATADIR)/bash-completion/completions'
	install -m 755 $(BUILD)/pare '$(DESTDIR)$(BINDIR)'
	install -m 644 $(BUILD)/libpare.a '$(DESTDIR)$(LIBDIR)'
	install -m 644 $(BUILD)/libpare.so '$(DESTDIR)$(LIBDIR)/libpare.so.$(VERSION)'
	ln -sf libpare.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libpare.so'
	install -m 644 src/pare.h '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 docs/pare.1 '$(DESTDIR)$(DATADIR)/man/man1'
	install -m 644 scripts/completion.bash '$(DESTDIR)$(DATADIR)/bash-completion/completions/pare'
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|; s|@MODULES@|$(MODULES)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
		src/pare.pc.in > '$(DESTDIR)$(LIBDIR)/pkgconfig/pare.pc'
	@if [ -z '$(DESTDIR)' ] && [ "$$(id -u)" = 0 ]; then ldconfig || true; fi

uninstall:
	rm -f '$(DESTDIR)$(BINDIR)/pare' '$(DESTDIR)$(LIBDIR)'/libpare.* '$(DESTDIR)$(LIBDIR)/pkgconfig/pare.pc' \
		'$(DESTDIR)$(INCLUDEDIR)/pare.h' '$(DESTDIR)$(DATADIR)/man/man1/pare.1' \
		'$(DESTDIR)$(DATADIR)/bash-completion/completions/pare'

DISTRIBUTED := Makefile README.md CHANGELOG.md CONTRIBUTING.md package.json pyproject.toml .ci .clang-format .clang-tidy \
	bindings docs fonts formats golden scripts src tests
dist:
	@rm -rf $(BUILD)/dist && mkdir -p $(BUILD)/dist/pare-$(VERSION)
	@cp -R $(DISTRIBUTED) $(BUILD)/dist/pare-$(VERSION)
	@find $(BUILD)/dist \( -name __pycache__ -o -name '*.wasm' \) -prune -exec rm -rf {} +
	$(call say,TAR,$(BUILD)/pare-$(VERSION).tar.gz)tar -czf $(BUILD)/pare-$(VERSION).tar.gz -C $(BUILD)/dist pare-$(VERSION)

deb: all
	@scripts/packages install deb
	rm -rf $(BUILD)/deb
	@$(MAKE) --no-print-directory install DESTDIR=$(abspath $(BUILD))/deb/debian/pare PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	scripts/deb $(BUILD) $(VERSION)

clean:
	rm -rf $(BUILD) $(WASM)

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d)
