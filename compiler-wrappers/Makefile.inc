# libtool cannot install under a prefix that has a space in it, so install-exec-local does.
noinst_PROGRAMS = smpicc smpicxx smpif90 smpiff smpirun

# An installation finds its own parts by relative paths, so that it can be moved.
relative = realpath --canonicalize-missing --no-symlinks --relative-to

smpicc_SOURCES = compiler-wrappers/compile.c
smpicc_CPPFLAGS = $(AM_CPPFLAGS) -DLANGUAGE=C
smpicc_LDADD = liblaunch.la libkernel.la
smpicxx_SOURCES = compiler-wrappers/compile.c
smpicxx_CPPFLAGS = $(AM_CPPFLAGS) -DLANGUAGE=CXX
smpicxx_LDADD = liblaunch.la libkernel.la
smpif90_SOURCES = compiler-wrappers/compile.c
smpif90_CPPFLAGS = $(AM_CPPFLAGS) -DLANGUAGE=F90
smpif90_LDADD = liblaunch.la libkernel.la
smpiff_SOURCES = compiler-wrappers/compile.c
smpiff_CPPFLAGS = $(AM_CPPFLAGS) -DLANGUAGE=F77
smpiff_LDADD = liblaunch.la libkernel.la

# libgcc_s is named so that it comes before libunwind, which defines some of the same functions for exceptions.
smpirun_SOURCES = compiler-wrappers/smpirun.c
smpirun_LDFLAGS = -export-dynamic -Wl,-rpath,'$$ORIGIN'/"`$(relative) '$(bindir)' '$(libdir)'`" \
    -Wl,--push-state,--no-as-needed,-lgcc_s,-lc,--pop-state
smpirun_LDADD = $(LT_OBJDIR)/libsmpi.so
smpirun_DEPENDENCIES = libsmpi.la

pkgconfigdir = $(libdir)/pkgconfig
nodist_pkgconfig_DATA = smpi.pc smpi-csp.pc
EXTRA_DIST += compiler-wrappers/smpi.pc.in compiler-wrappers/smpi-csp.pc.in
CLEANFILES += $(nodist_pkgconfig_DATA)

$(nodist_pkgconfig_DATA): compiler-wrappers/smpi.pc.in compiler-wrappers/smpi-csp.pc.in Makefile
	$(AM_V_GEN)sed -e 's|[@]VERSION@|$(VERSION)|' \
	    -e "s|[@]INCLUDEDIR_FROM_PKGCONFIG@|`$(relative) '$(pkgconfigdir)' '$(includedir)'`|" \
	    $(srcdir)/compiler-wrappers/$@.in >$@.tmp && mv $@.tmp $@

# The folder that users put first on PATH. Each entry is NAME:TOOL.
mpi_names_dir = $(pkglibdir)/bin
mpi_names = mpicc:smpicc mpicxx:smpicxx mpic++:smpicxx mpiCC:smpicxx mpif77:smpiff mpif90:smpif90 mpifort:smpif90 \
    mpirun:smpirun mpiexec:smpirun

libraries = libsmpi libsmpi-csp

install-exec-local: libsmpi.la libsmpi-csp.la $(layers) $(noinst_PROGRAMS)
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(DESTDIR)$(mpi_names_dir)'
	$(INSTALL_PROGRAM) $(noinst_PROGRAMS) '$(DESTDIR)$(bindir)'
	$(INSTALL_PROGRAM) $(layers) '$(DESTDIR)$(pkglibdir)'
	for library in $(libraries); do \
	    . ./$$library.la && $(INSTALL_PROGRAM) $(LT_OBJDIR)/$$dlname '$(DESTDIR)$(libdir)' && \
	    $(LN_S) -f $$dlname '$(DESTDIR)$(libdir)'/$$library.so || exit; done
	tools=`$(relative) '$(mpi_names_dir)' '$(bindir)'` && for entry in $(mpi_names); do \
	    $(LN_S) -f "$$tools/$${entry#*:}" '$(DESTDIR)$(mpi_names_dir)'/$${entry%:*} || exit; done

uninstall-local:
	for layer in $(layers); do rm -f '$(DESTDIR)$(pkglibdir)'/$$layer; done
	for tool in $(noinst_PROGRAMS); do rm -f '$(DESTDIR)$(bindir)'/$$tool; done
	for library in $(libraries); do rm -f '$(DESTDIR)$(libdir)'/$$library.so*; done
	for entry in $(mpi_names); do rm -f '$(DESTDIR)$(mpi_names_dir)'/$${entry%:*}; done
