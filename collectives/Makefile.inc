noinst_LTLIBRARIES += libcollectives.la
libcollectives_la_SOURCES = \
    collectives/algorithms.c collectives/algorithms.h collectives/collective.c collectives/collective.h \
    collectives/config.c collectives/config.h collectives/facts.c collectives/facts.h collectives/help.c \
    collectives/help.h collectives/nodes.c collectives/nodes.h collectives/rule_file.c collectives/rule_file.h \
    collectives/rules.c collectives/rules.h collectives/schedule.c collectives/schedule.h collectives/selectors.c \
    collectives/selectors.h \
    collectives/between_groups.c collectives/neighbourhood.c collectives/numbers.h collectives/patterns/phases.c \
    collectives/allgather/bruck.c collectives/allgather/doubling.c collectives/allgather/flat.c \
    collectives/allgather/gather_bcast.c collectives/allgather/neighbours.c collectives/allgather/ring.c \
    collectives/allgather/vector.c collectives/allgather/vector.h \
    collectives/allreduce/core.c collectives/allreduce/core.h collectives/allreduce/doubling.c \
    collectives/allreduce/reduce_bcast.c collectives/allreduce/ring.c collectives/allreduce/scatter_allgather.c \
    collectives/allreduce/two_level.c \
    collectives/alltoall/bruck.c collectives/alltoall/flat.c collectives/alltoall/pairwise.c \
    collectives/alltoall/scattered.c collectives/alltoall/swap.c \
    collectives/barrier/binomial.c collectives/barrier/dissemination.c collectives/barrier/doubling.c \
    collectives/barrier/flat.c collectives/barrier/ring.c collectives/barrier/two_level.c \
    collectives/bcast/binomial.c collectives/bcast/bytes.h collectives/bcast/flat.c collectives/bcast/pipeline.c \
    collectives/bcast/scatter_allgather.c collectives/bcast/split_binary.c collectives/bcast/two_level.c \
    collectives/gather/binomial.c collectives/gather/flat.c collectives/gather/invited.c collectives/gather/linear.c \
    collectives/patterns/blocks.c collectives/patterns/blocks.h collectives/patterns/doubling.c \
    collectives/patterns/doubling.h collectives/patterns/halving.c collectives/patterns/halving.h \
    collectives/patterns/levels.c collectives/patterns/levels.h collectives/patterns/outbox.c \
    collectives/patterns/outbox.h collectives/patterns/partial.c collectives/patterns/partial.h \
    collectives/patterns/parts.c collectives/patterns/parts.h collectives/patterns/phases.h \
    collectives/patterns/pipeline.c collectives/patterns/pipeline.h collectives/patterns/ranks.h \
    collectives/patterns/ring.c collectives/patterns/ring.h collectives/patterns/shapes.c \
    collectives/patterns/shapes.h collectives/patterns/team.c collectives/patterns/team.h collectives/patterns/tree.c \
    collectives/patterns/tree.h \
    collectives/reduce/binomial.c collectives/reduce/flat.c collectives/reduce/linear.c collectives/reduce/pipeline.c \
    collectives/reduce/scatter_gather.c collectives/reduce/two_level.c \
    collectives/reduce_scatter/butterfly.c collectives/reduce_scatter/doubling.c collectives/reduce_scatter/halving.c \
    collectives/reduce_scatter/mirrored.c collectives/reduce_scatter/pairwise.c collectives/reduce_scatter/ring.c \
    collectives/reduce_scatter/through_root.c \
    collectives/scan/chain.c collectives/scan/doubling.c collectives/scan/flat.c collectives/scan/two_level.c \
    collectives/scatter/binomial.c collectives/scatter/flat.c

# A selector is a rule file, which selectors.c includes as a list of character codes.
selector_files = collectives/selectors/default.rules collectives/selectors/mpich.rules collectives/selectors/ompi.rules
selector_lists = $(selector_files:.rules=.inc)
EXTRA_DIST += $(selector_files)
BUILT_SOURCES += $(selector_lists)
CLEANFILES += $(selector_lists)

collectives/selectors/%.inc: $(srcdir)/collectives/selectors/%.rules
	$(AM_V_GEN)$(MKDIR_P) $(@D) && { od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' && echo 0; } >$@
