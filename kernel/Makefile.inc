noinst_LTLIBRARIES += libkernel.la
libkernel_la_LIBADD = $(EXPAT_LIBS)
libkernel_la_SOURCES = kernel/base/agenda.c kernel/base/agenda.h kernel/base/arena.c kernel/base/arena.h \
    kernel/base/diag.c kernel/base/diag.h kernel/base/installation.c kernel/base/installation.h kernel/base/list.h \
    kernel/base/map.c kernel/base/map.h kernel/base/memory.c kernel/base/memory.h kernel/base/options.c \
    kernel/base/options.h kernel/base/pool.c kernel/base/pool.h kernel/base/random.c kernel/base/random.h \
    kernel/base/segments.c kernel/base/segments.h kernel/base/text.c kernel/base/text.h kernel/base/text_file.c \
    kernel/base/text_file.h kernel/base/units.c kernel/base/units.h kernel/context/processor.S \
    kernel/context/processor.h kernel/context/stacks.c kernel/context/stacks.h kernel/context/thread_pointer.c \
    kernel/context/thread_pointer.h kernel/engine/config.c kernel/engine/config.h kernel/engine/engine.c \
    kernel/engine/engine.h kernel/engine/outage.c kernel/engine/outage.h kernel/engine/roster.c \
    kernel/engine/roster.h kernel/platform/assembly.c kernel/platform/assembly.h kernel/platform/cluster.c \
    kernel/platform/cluster.h kernel/platform/cluster_links.c kernel/platform/cluster_links.h \
    kernel/platform/deployment.c kernel/platform/deployment.h kernel/platform/details.c kernel/platform/details.h \
    kernel/platform/dragonfly.c kernel/platform/fat_tree.c kernel/platform/file_search.c \
    kernel/platform/file_search.h kernel/platform/flat_cluster.c kernel/platform/full_zone.c \
    kernel/platform/grammar.c kernel/platform/graph_zone.c kernel/platform/link_bank.c kernel/platform/link_bank.h \
    kernel/platform/link_names.c kernel/platform/link_names.h kernel/platform/link_table.c \
    kernel/platform/link_table.h kernel/platform/name_patterns.c kernel/platform/name_patterns.h \
    kernel/platform/names.c kernel/platform/names.h kernel/platform/outline.c kernel/platform/outline.h \
    kernel/platform/platform.c kernel/platform/platform.h kernel/platform/properties.c kernel/platform/properties.h \
    kernel/platform/radicals.c kernel/platform/radicals.h kernel/platform/read_clusters.c \
    kernel/platform/read_details.c kernel/platform/read_profiles.c kernel/platform/read_routes.c \
    kernel/platform/read_stars.c kernel/platform/read_traces.c kernel/platform/read_values.c \
    kernel/platform/read_zones.c kernel/platform/reader.h kernel/platform/ready.c kernel/platform/ready.h \
    kernel/platform/star_zone.c kernel/platform/star_zone.h kernel/platform/torus.c kernel/platform/variations.c \
    kernel/platform/variations.h kernel/platform/xml.c kernel/platform/xml.h kernel/platform/xml_repair.c \
    kernel/platform/xml_repair.h kernel/platform/xml_source.c kernel/platform/xml_source.h kernel/platform/zone.c \
    kernel/platform/zone.h kernel/resource/convoy.c kernel/resource/convoy.h kernel/resource/cpu.c \
    kernel/resource/cpu.h kernel/resource/link.c kernel/resource/link.h kernel/resource/network.c \
    kernel/resource/network.h kernel/resource/path.c kernel/resource/path.h kernel/resource/profile.c \
    kernel/resource/profile.h kernel/resource/timeline.c kernel/resource/timeline.h kernel/resource/varying_path.c \
    kernel/sharing/filling.c kernel/sharing/filling.h kernel/sharing/maxmin.c kernel/sharing/maxmin.h
