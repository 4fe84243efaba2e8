# compiler-wrappers/Makefile.inc installs it.
noinst_PROGRAMS += smpi-platform
smpi_platform_LDADD = libplatformtools.la libcollectives.la libkernel.la
smpi_platform_SOURCES = \
    tools/platform/check.c tools/platform/command.h tools/platform/findings.c tools/platform/findings.h \
    tools/platform/from_hwloc.c tools/platform/graphviz.c tools/platform/graphviz.h tools/platform/list.c \
    tools/platform/main.c tools/platform/overheads.c tools/platform/overheads.h tools/platform/reach.c \
    tools/platform/reach.h tools/platform/route.c tools/platform/show.c tools/platform/upgrade.c \
    tools/platform/upgrade_proof.c tools/platform/upgrade_spelling.c tools/platform/upgrade_structure.c \
    tools/platform/upgrading.h

# What smpi-calibrate also links. It takes smpirun's options, which a platform's <config> may set.
noinst_LTLIBRARIES += libplatformtools.la
libplatformtools_la_SOURCES = \
    libsmpi/job/config.c libsmpi/job/habits.c \
    tools/platform/figures.c tools/platform/figures.h tools/platform/loading.c \
    tools/platform/loading.h tools/platform/markup.c tools/platform/markup.h tools/platform/markup_reader.c
