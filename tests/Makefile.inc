# `make check` runs the unit tests, then the tests of the installed tools. `make check-units` runs only the first.
unit_tests = tests/unit/test_collective_rules tests/unit/test_collectives tests/unit/test_containers \
    tests/unit/test_engine tests/unit/test_fitting tests/unit/test_link_names tests/unit/test_mailbox \
    tests/unit/test_maxmin tests/unit/test_models tests/unit/test_parsers tests/unit/test_placement \
    tests/unit/test_platform tests/unit/test_platform_clusters tests/unit/test_platform_details \
    tests/unit/test_platform_profiles tests/unit/test_platform_routes tests/unit/test_profiles \
    tests/unit/test_sampling tests/unit/test_workers
LDADD = libtestsupport.la liblaunch.la libcollectives.la libkernel.la $(CMOCKA_LIBS)

check_LTLIBRARIES = libtestsupport.la
check_PROGRAMS = $(unit_tests) tests/csp/mayhem
libtestsupport_la_SOURCES = tests/unit/support.c tests/unit/support.h tests/unit/platform_support.c \
    tests/unit/platform_support.h
tests_unit_test_collectives_SOURCES = tests/unit/test_collectives.c tests/unit/collective_executor.c \
    tests/unit/collective_executor.h tests/unit/collective_trial.c tests/unit/collective_trial.h
tests_unit_test_mailbox_SOURCES = tests/unit/test_mailbox.c
tests_unit_test_mailbox_LDADD = libsmpi/match/mailbox.lo $(LDADD)
tests_unit_test_sampling_SOURCES = tests/unit/test_sampling.c
tests_unit_test_sampling_LDADD = libsmpi/sample/statistics.lo libsmpi/symbols/names.lo $(LDADD)
tests_unit_test_fitting_SOURCES = tests/unit/test_fitting.c
tests_unit_test_fitting_LDADD = libfitting.la $(LDADD)
tests_csp_mayhem_LDADD = libcsp.la libkernel.la

# A folder that the build also writes to is listed by file.
EXTRA_DIST += tests/csp/exceptions.cpp tests/csp/graphs.c tests/csp/on_all_workers tests/csp/script.c
EXTRA_DIST += tests/fuzz tests/mpi tests/process tests/programs tests/system

check-units: $(BUILT_SOURCES) $(unit_tests) check-workers
	for test in $(filter-out %/test_workers,$(unit_tests)); do ./$$test || exit; done

# All that runs on several threads, and needs no more than the kernel.
check-workers: $(BUILT_SOURCES) tests/unit/test_workers tests/csp/mayhem
	tests/unit/test_workers
	$(srcdir)/tests/csp/on_all_workers tests/csp/mayhem $(srcdir)/platforms/gigabit.xml

check-local: check-units stage
	SMPI_PREFIX="$$PWD/stage" PYTHONDONTWRITEBYTECODE=1 $(PYTEST) -q -p no:cacheprovider $(srcdir)/tests/system

.PHONY: check-units check-workers
