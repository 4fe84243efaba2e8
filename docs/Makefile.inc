dist_man1_MANS = docs/man/smpi-calibrate.1 docs/man/smpi-platform.1 docs/man/smpicc.1 docs/man/smpicxx.1 \
    docs/man/smpif90.1 docs/man/smpiff.1 docs/man/smpirun.1
dist_doc_DATA = docs/accuracy.md docs/accuracy.svg docs/scaling.svg docs/architecture.md docs/benchmarks.md docs/calibration.md \
    docs/collectives.md docs/csp.md docs/files.md docs/large-jobs.md docs/limits.md docs/models.md docs/one-sided.md \
    docs/platforms.md docs/processes.md docs/programs.md docs/smpi-platform.md docs/task-graphs.md docs/threads.md \
    docs/prebuilt.md docs/tool-interface.md docs/tutorial.md
examplesdir = $(docdir)/examples
dist_examples_DATA = docs/examples/cluster.xml docs/examples/deadlock.c docs/examples/diffusion.c \
    docs/examples/heat.c docs/examples/hosts
cspexamplesdir = $(examplesdir)/csp
dist_cspexamples_DATA = docs/examples/csp/boinc-calm.xml docs/examples/csp/boinc-platform.xml \
    docs/examples/csp/boinc-rough.xml docs/examples/csp/boinc.c docs/examples/csp/chord.c \
    docs/examples/csp/heft-mosaic.dot docs/examples/csp/heft-platform.xml docs/examples/csp/heft.c \
    docs/examples/csp/master-workers-deployment.xml docs/examples/csp/master-workers-flaky.txt \
    docs/examples/csp/master-workers-platform.xml docs/examples/csp/master-workers.c docs/examples/csp/ping-pong.c
