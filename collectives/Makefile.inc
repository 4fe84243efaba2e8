noinst_LTLIBRARIES += libcollectives.la
libcollectives_la_SOURCES = \
    collectives/algorithms.c collectives/algorithms.h collectives/collective.c collectives/collective.h \
    collectives/schedule.c collectives/schedule.h collectives/selectors.c collectives/selectors.h \
    collectives/allgather/bruck.c collectives/allgather/doubling.c collectives/allgather/flat.c \
    collectives/allgather/ring.c collectives/allgather/vector.c collectives/allgather/vector.h \
    collectives/allreduce/core.c collectives/allreduce/core.h collectives/allreduce/doubling.c \
    collectives/allreduce/reduce_bcast.c collectives/allreduce/scatter_allgather.c \
    collectives/alltoall/bruck.c collectives/alltoall/flat.c collectives/alltoall/pairwise.c \
    collectives/alltoall/scattered.c collectives/alltoall/swap.c \
    collectives/barrier/dissemination.c collectives/barrier/flat.c \
    collectives/bcast/binomial.c collectives/bcast/scatter_allgather.c \
    collectives/gather/binomial.c collectives/gather/flat.c \
    collectives/patterns/blocks.c collectives/patterns/blocks.h collectives/patterns/doubling.c \
    collectives/patterns/doubling.h collectives/patterns/halving.c collectives/patterns/halving.h \
    collectives/patterns/outbox.c collectives/patterns/outbox.h collectives/patterns/partial.c \
    collectives/patterns/partial.h collectives/patterns/parts.c collectives/patterns/parts.h \
    collectives/patterns/ranks.h collectives/patterns/ring.c collectives/patterns/ring.h collectives/patterns/team.c \
    collectives/patterns/team.h collectives/patterns/tree.c collectives/patterns/tree.h \
    collectives/reduce/binomial.c collectives/reduce/flat.c collectives/reduce/linear.c \
    collectives/reduce/scatter_gather.c \
    collectives/reduce_scatter/doubling.c collectives/reduce_scatter/halving.c collectives/reduce_scatter/mirrored.c \
    collectives/reduce_scatter/pairwise.c collectives/reduce_scatter/through_root.c \
    collectives/scan/doubling.c collectives/scan/flat.c \
    collectives/scatter/binomial.c collectives/scatter/flat.c
