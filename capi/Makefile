# `make -C capi install PREFIX=DIR` builds libgramfst, and installs it with its header, pkg-config file and licences.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
PROFILE ?= release
CARGO ?= cargo

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
BUILT := $(or $(CARGO_TARGET_DIR),../target)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))/libgramfst_capi
ifeq ($(shell uname),Darwin)
SUFFIX := dylib
SONAME := libgramfst.0.dylib
else
SUFFIX := so
SONAME := libgramfst.so.0
endif

.PHONY: build install install-built

build:
	$(CARGO) build --locked --profile $(PROFILE) --package gramfst-capi

install: build
	$(MAKE) install-built

# This needs no Rust, so it suits `sudo`.
install-built:
	@case "$(PREFIX)" in /*) ;; *) echo "PREFIX must be an absolute path" >&2; exit 1;; esac
	install -d "$(DESTDIR)$(PREFIX)/include" "$(DESTDIR)$(LIBDIR)/pkgconfig"
	install -d "$(DESTDIR)$(PREFIX)/share/doc/gramfst"
	install -m 644 ../LICENSE-* "$(DESTDIR)$(PREFIX)/share/doc/gramfst"
	install -m 644 include/gramfst.h "$(DESTDIR)$(PREFIX)/include"
	install -m 644 "$(BUILT).a" "$(DESTDIR)$(LIBDIR)/libgramfst.a"
	install -m 755 "$(BUILT).$(SUFFIX)" "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libgramfst.$(SUFFIX)"
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' gramfst.pc.in \
		> "$(DESTDIR)$(LIBDIR)/pkgconfig/gramfst.pc"
