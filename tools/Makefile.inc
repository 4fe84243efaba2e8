# compiler-wrappers/Makefile.inc installs it. It takes smpirun's options, which a platform's <config> may set.
noinst_PROGRAMS += smpi-platform
smpi_platform_LDADD = libsmpi/job/config.lo libcollectives.la libkernel.la
smpi_platform_SOURCES = \
    tools/platform/check.c tools/platform/command.h tools/platform/figures.c tools/platform/figures.h \
    tools/platform/findings.c tools/platform/findings.h tools/platform/from_hwloc.c tools/platform/graphviz.c \
    tools/platform/graphviz.h tools/platform/list.c tools/platform/loading.c tools/platform/loading.h \
    tools/platform/main.c tools/platform/markup.c tools/platform/markup.h tools/platform/markup_reader.c \
    tools/platform/overheads.c tools/platform/overheads.h \
    tools/platform/reach.c tools/platform/reach.h tools/platform/route.c tools/platform/show.c \
    tools/platform/upgrade.c tools/platform/upgrade_proof.c tools/platform/upgrade_spelling.c \
    tools/platform/upgrade_structure.c tools/platform/upgrading.h
