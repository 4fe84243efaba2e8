# One build for the whole tree. Each top-level folder lists its own files in a Makefile.inc.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(builddir) -I$(srcdir) -iquote $(srcdir)/libsmpi/api \
    $(EXPAT_CFLAGS) $(ELF_CFLAGS) $(UNWIND_CFLAGS) $(HWLOC_CFLAGS) \
    $(CMOCKA_CFLAGS) \
    -DINSTALLED_BINDIR='"$(bindir)"' -DINSTALLED_LIBDIR='"$(libdir)"' -DINSTALLED_INCLUDEDIR='"$(includedir)"' \
    -DINSTALLED_PLATFORMDIR='"$(platformdir)"' -DINSTALLED_DATADIR='"$(pkgdatadir)"' \
    -DDEFAULT_C_COMPILER='"$(DEFAULT_C_COMPILER)"' -DDEFAULT_CXX_COMPILER='"$(CXX)"' \
    -DDEFAULT_FORTRAN_COMPILER='"$(FC)"' -DFORTRAN_LENIENCE='"$(FORTRAN_LENIENCE)"'
# With no contraction, a prediction is the same whatever processor the build is tuned for. The program's exceptions
# pass through our frames.
AM_CFLAGS = -std=c11 -Wall -Wextra $(WERROR) $(LTO) -fvisibility=hidden -ffp-contract=off -fexceptions

noinst_LTLIBRARIES =
pkginclude_HEADERS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md quickstart

include kernel/Makefile.inc
include collectives/Makefile.inc
include libsmpi/Makefile.inc
include libsmpi/abi/Makefile.inc
include libsmpi/cxx/Makefile.inc
include compiler-wrappers/Makefile.inc
include tools/Makefile.inc
include calibration/Makefile.inc
include platforms/Makefile.inc
include tests/Makefile.inc
include benchmarks/Makefile.inc
include docs/Makefile.inc

# An installation inside the build folder, for the tests and for trying smpi out.
stage: all
	$(AM_V_GEN)root=`mktemp -d` && trap 'rm -rf "$$root"' EXIT && \
	    $(MAKE) $(AM_MAKEFLAGS) install DESTDIR="$$root" >/dev/null 2>stage.log && \
	    rm -rf stage && mv "$$root$(prefix)" stage || { cat stage.log; exit 1; }

clean-local:
	rm -rf stage stage.log

.PHONY: stage
