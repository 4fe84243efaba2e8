dist_man1_MANS = docs/man/smpi-platform.1 docs/man/smpicc.1 docs/man/smpicxx.1 docs/man/smpif90.1 docs/man/smpiff.1 \
    docs/man/smpirun.1
dist_doc_DATA = docs/architecture.md docs/benchmarks.md docs/collectives.md docs/limits.md docs/models.md \
    docs/platforms.md docs/programs.md docs/smpi-platform.md docs/tutorial.md
examplesdir = $(docdir)/examples
dist_examples_DATA = docs/examples/cluster.xml docs/examples/deadlock.c docs/examples/heat.c docs/examples/hosts
