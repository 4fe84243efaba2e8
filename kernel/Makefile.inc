noinst_LTLIBRARIES += libkernel.la
libkernel_la_LIBADD = $(EXPAT_LIBS) $(HWLOC_LIBS)
libkernel_la_SOURCES = kernel/base/agenda.c kernel/base/agenda.h kernel/base/arena.c kernel/base/arena.h \
    kernel/base/diag.c kernel/base/diag.h kernel/base/installation.c kernel/base/installation.h kernel/base/list.h \
    kernel/base/map.c kernel/base/map.h kernel/base/memory.c kernel/base/memory.h kernel/base/options.c \
    kernel/base/options.h kernel/base/output.c kernel/base/output.h \
    kernel/base/pool.c kernel/base/pool.h kernel/base/random.c kernel/base/random.h \
    kernel/base/real_time.h kernel/base/segments.c kernel/base/segments.h kernel/base/text.c kernel/base/text.h \
    kernel/base/text_file.c kernel/base/text_file.h kernel/base/units.c kernel/base/units.h kernel/context/bell.c \
    kernel/context/bell.h kernel/context/carrier.c kernel/context/carrier.h kernel/context/context.c \
    kernel/context/context.h kernel/context/processor.S kernel/context/processor.h kernel/context/real_thread.c \
    kernel/context/real_thread.h kernel/context/stacks.c kernel/context/stacks.h kernel/context/thread_pointer.c \
    kernel/context/thread_pointer.h kernel/context/workers.c kernel/context/workers.h kernel/engine/actor.c \
    kernel/engine/actor.h kernel/engine/config.c kernel/engine/config.h kernel/engine/crew.c kernel/engine/crew.h \
    kernel/engine/engine.c kernel/engine/engine.h kernel/engine/excursions.c kernel/engine/excursions.h \
    kernel/engine/outage.c kernel/engine/outage.h kernel/engine/pacing.c kernel/engine/pacing.h \
    kernel/engine/roster.c kernel/engine/roster.h kernel/engine/stats.c kernel/engine/stats.h \
    kernel/platform/assembly.c kernel/platform/assembly.h kernel/platform/cluster.c kernel/platform/cluster.h \
    kernel/platform/cluster_links.c kernel/platform/cluster_links.h kernel/platform/deployment.c \
    kernel/platform/deployment.h kernel/platform/details.c kernel/platform/details.h kernel/platform/dragonfly.c \
    kernel/platform/fat_tree.c kernel/platform/file_search.c kernel/platform/file_search.h \
    kernel/platform/flat_cluster.c kernel/platform/full_zone.c kernel/platform/grammar.c kernel/platform/graph_zone.c \
    kernel/platform/link_bank.c kernel/platform/link_bank.h kernel/platform/link_names.c kernel/platform/link_names.h \
    kernel/platform/link_table.c kernel/platform/link_table.h kernel/platform/name_patterns.c \
    kernel/platform/name_patterns.h kernel/platform/names.c kernel/platform/names.h kernel/platform/outline.c \
    kernel/platform/outline.h kernel/platform/platform.c kernel/platform/platform.h kernel/platform/properties.c \
    kernel/platform/properties.h kernel/platform/radicals.c kernel/platform/radicals.h \
    kernel/platform/read_clusters.c kernel/platform/read_details.c kernel/platform/read_profiles.c \
    kernel/platform/read_routes.c kernel/platform/read_stars.c kernel/platform/read_traces.c \
    kernel/platform/read_values.c kernel/platform/read_zones.c kernel/platform/reader.h kernel/platform/ready.c \
    kernel/platform/ready.h kernel/platform/star_zone.c kernel/platform/star_zone.h kernel/platform/torus.c \
    kernel/platform/variations.c kernel/platform/variations.h kernel/platform/xml.c kernel/platform/xml.h \
    kernel/platform/xml_repair.c kernel/platform/xml_repair.h kernel/platform/xml_source.c \
    kernel/platform/xml_source.h kernel/platform/zone.c kernel/platform/zone.h kernel/resource/convoy.c \
    kernel/resource/convoy.h kernel/resource/cpu.c kernel/resource/cpu.h kernel/resource/drive.c \
    kernel/resource/drive.h kernel/resource/lane.c kernel/resource/link.c kernel/resource/link.h kernel/resource/network.c \
    kernel/resource/network.h kernel/resource/path.c kernel/resource/path.h kernel/resource/profile.c \
    kernel/resource/profile.h kernel/resource/timeline.c kernel/resource/timeline.h kernel/resource/varying_path.c \
    kernel/sharing/gauge.c kernel/sharing/gauge.h kernel/sharing/maxmin.c kernel/sharing/maxmin.h \
    kernel/sharing/queue.h

# compiler-wrappers/Makefile.inc installs it. The -rpath only asks libtool for a shared library.
noinst_LTLIBRARIES += libsmpi-csp.la
libsmpi_csp_la_LDFLAGS = -rpath /usr/lib -version-info 0:0:0 -no-undefined -Wl,-z,now,-Bsymbolic-functions
libsmpi_csp_la_LIBADD = libcsp.la libkernel.la
libsmpi_csp_la_SOURCES =
pkginclude_HEADERS += kernel/csp/csp.h

noinst_LTLIBRARIES += libcsp.la
libcsp_la_SOURCES = kernel/csp/activity.c kernel/csp/activity.h kernel/csp/blocks.c kernel/csp/blocks.h \
    kernel/csp/deploying.c kernel/csp/disks.c kernel/csp/dot_grammar.c kernel/csp/dot_tasks.c kernel/csp/dot_tasks.h \
    kernel/csp/dot_tokens.c kernel/csp/dot_tokens.h kernel/csp/graph.c kernel/csp/graph.h kernel/csp/graph_order.c \
    kernel/csp/graph_run.c kernel/csp/graph_wait.c kernel/csp/host_calls.c kernel/csp/hosts.c kernel/csp/hosts.h \
    kernel/csp/link_calls.c kernel/csp/mailbox.c kernel/csp/mailbox.h kernel/csp/output.c kernel/csp/output.h \
    kernel/csp/parallel_task.c kernel/csp/passage.c kernel/csp/passage.h kernel/csp/process.c kernel/csp/process.h \
    kernel/csp/process_calls.c kernel/csp/reports.c kernel/csp/reports.h kernel/csp/run.c kernel/csp/run.h \
    kernel/csp/setup.c kernel/csp/small_calls.c kernel/csp/stack_supply.c kernel/csp/stack_supply.h \
    kernel/csp/synchronisation.c kernel/csp/timers.c kernel/csp/waiting.c kernel/csp/waiting.h kernel/csp/work.c \
    kernel/csp/work.h kernel/csp/world.c kernel/csp/world.h
