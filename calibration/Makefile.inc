# compiler-wrappers/Makefile.inc installs it.
noinst_PROGRAMS += smpi-calibrate
smpi_calibrate_LDADD = libfitting.la libplatformtools.la libcollectives.la libkernel.la
smpi_calibrate_SOURCES = \
    calibration/behaviour.c calibration/behaviour.h calibration/curve.c calibration/curve.h calibration/main.c \
    calibration/platform_file.c calibration/platform_file.h calibration/plot.c calibration/translation.c \
    calibration/translation.h

# What the unit tests also link.
noinst_LTLIBRARIES += libfitting.la
libfitting_la_SOURCES = \
    calibration/fit.c calibration/fit.h calibration/formats.h calibration/read_benchmarks.c calibration/read_probe.c \
    calibration/read_skampi.c calibration/read_table.c calibration/results.c calibration/results.h

dist_pkgdata_DATA = calibration/smpi-probe.c
