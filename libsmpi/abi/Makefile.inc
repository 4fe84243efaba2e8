# The translating layers, which compiler-wrappers/Makefile.inc installs. A layer is data and stubs, and needs no library.
layers = libsmpi-mpich.so libsmpi-openmpi.so
layer_facts = libsmpi/abi/facts/mpich.ini libsmpi/abi/facts/openmpi.ini
layer_sources = libsmpi/abi/mpich.c libsmpi/abi/openmpi.c libsmpi/abi/shortcuts.c
nodist_libsmpi_la_SOURCES += libsmpi/abi/shortcuts.c
noinst_DATA = $(layers)
EXTRA_DIST += $(layer_facts)
CLEANFILES += $(layers) $(layer_sources)

$(layer_sources): $(generator) $(layer_facts)
	$(AM_V_GEN)$(PYTHON) -B $(srcdir)/libsmpi/api/generate.py $@

layer_headers = $(generated) libsmpi/abi/layer.h libsmpi/bindings/fortran.h libsmpi/object/dialect.h \
    libsmpi/object/object.h
link_layer = $(CC) $(AM_CPPFLAGS) $(CPPFLAGS) -std=c11 -Wall $(WERROR) -fPIC -shared -nostdlib $(LDFLAGS) -o $@

libsmpi-mpich.so: libsmpi/abi/mpich.c $(layer_headers)
	$(AM_V_CC)$(link_layer) libsmpi/abi/mpich.c
libsmpi-openmpi.so: libsmpi/abi/openmpi.c $(layer_headers)
	$(AM_V_CC)$(link_layer) libsmpi/abi/openmpi.c
