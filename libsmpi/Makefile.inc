# compiler-wrappers/Makefile.inc installs it. The -rpath only asks libtool for a shared library.
noinst_LTLIBRARIES += libsmpi.la
libsmpi_la_LDFLAGS = -rpath /usr/lib -version-info 0:0:0 -no-undefined
libsmpi_la_LIBADD = liblaunch.la libcollectives.la libkernel.la $(ELF_LIBS) $(UNWIND_LIBS)
libsmpi_la_SOURCES = \
    libsmpi/api/arguments.h \
    libsmpi/abi/amendments.c libsmpi/abi/amendments.h \
    libsmpi/abi/callbacks.c \
    libsmpi/abi/entry.S \
    libsmpi/abi/functions.c \
    libsmpi/abi/layer.h \
    libsmpi/abi/rows.c \
    libsmpi/abi/steps.c libsmpi/abi/steps.h \
    libsmpi/abi/values.c libsmpi/abi/values.h \
    libsmpi/advice/advice.c libsmpi/advice/advice.h \
    libsmpi/advice/arrays.c \
    libsmpi/advice/functions.c \
    libsmpi/advice/profile.c libsmpi/advice/profile.h \
    libsmpi/bindings/binding.h \
    libsmpi/bindings/checks.c \
    libsmpi/bindings/conversions.c \
    libsmpi/bindings/dispatch.c \
    libsmpi/bindings/fortran.c libsmpi/bindings/fortran.h \
    libsmpi/bindings/fortran_callbacks.c \
    libsmpi/bindings/fortran_grid.c \
    libsmpi/bindings/fortran_sections.c libsmpi/bindings/fortran_sections.h \
    libsmpi/bindings/fortran_spawn.c \
    libsmpi/bindings/fortran_wrappers.c \
    libsmpi/bindings/standard_abi.c \
    libsmpi/burst/stopwatch.c libsmpi/burst/stopwatch.h \
    libsmpi/check/handles.c libsmpi/check/handles.h \
    libsmpi/check/signature.c libsmpi/check/signature.h \
    libsmpi/coll/data_calls.c \
    libsmpi/coll/execution.c libsmpi/coll/execution.h \
    libsmpi/coll/executor.c libsmpi/coll/executor.h \
    libsmpi/coll/ledger.c libsmpi/coll/ledger.h \
    libsmpi/coll/op.c libsmpi/coll/op.h \
    libsmpi/coll/reduction_calls.c \
    libsmpi/coll/tags.h \
    libsmpi/coll/trace.c libsmpi/coll/trace.h \
    libsmpi/comm/comm.c libsmpi/comm/comm.h \
    libsmpi/comm/derivation.c libsmpi/comm/derivation.h \
    libsmpi/comm/group.c libsmpi/comm/group.h \
    libsmpi/comm/group_calls.c \
    libsmpi/comm/hints.c \
    libsmpi/comm/node_maps.c libsmpi/comm/node_maps.h \
    libsmpi/comm/topology.c libsmpi/comm/topology.h \
    libsmpi/construct/agreement.c libsmpi/construct/agreement.h \
    libsmpi/construct/cartesian.c \
    libsmpi/construct/comm_calls.c \
    libsmpi/construct/dimensions.c \
    libsmpi/construct/distributed_graph.c \
    libsmpi/construct/duplicate.c \
    libsmpi/construct/graph.c \
    libsmpi/construct/junction.c libsmpi/construct/junction.h \
    libsmpi/construct/split.c \
    libsmpi/construct/topology.c libsmpi/construct/topology.h \
    libsmpi/datatype/amount.c libsmpi/datatype/amount.h \
    libsmpi/datatype/arithmetic.h \
    libsmpi/datatype/arrays.c \
    libsmpi/datatype/constructors.c \
    libsmpi/datatype/datatype.c libsmpi/datatype/datatype.h \
    libsmpi/datatype/external.c libsmpi/datatype/external.h \
    libsmpi/datatype/fortran_kinds.c \
    libsmpi/datatype/half.c libsmpi/datatype/half.h \
    libsmpi/datatype/pack.c libsmpi/datatype/pack.h \
    libsmpi/datatype/predefined.c \
    libsmpi/datatype/queries.c \
    libsmpi/datatype/recipe.c libsmpi/datatype/recipe.h \
    libsmpi/datatype/value_index.c libsmpi/datatype/value_index.h \
    libsmpi/debug/debug.h \
    libsmpi/debug/debugger.c \
    libsmpi/debug/sanitizer.c \
    libsmpi/dynamic/birth.c libsmpi/dynamic/birth.h \
    libsmpi/dynamic/join.c \
    libsmpi/dynamic/order.c libsmpi/dynamic/order.h \
    libsmpi/dynamic/ports.c \
    libsmpi/dynamic/services.c \
    libsmpi/dynamic/spawn_calls.c \
    libsmpi/dynamic/turn.h \
    libsmpi/failure/crash.c \
    libsmpi/failure/deadlock.c \
    libsmpi/failure/failure.h \
    libsmpi/failure/outage.c \
    libsmpi/failure/shortage.c \
    libsmpi/failure/unwinding.c \
    libsmpi/fold/arrays.c libsmpi/fold/arrays.h \
    libsmpi/fold/backing.c libsmpi/fold/backing.h \
    libsmpi/fold/fold.h \
    libsmpi/fold/heap.c libsmpi/fold/heap.h \
    libsmpi/fold/listing.c libsmpi/fold/listing.h \
    libsmpi/fold/macros.c \
    libsmpi/fold/partial.c libsmpi/fold/partial.h \
    libsmpi/fold/report.c \
    libsmpi/fold/slots.c libsmpi/fold/slots.h \
    libsmpi/fold/statics.c \
    libsmpi/io/access.c libsmpi/io/access.h \
    libsmpi/io/access_calls.c \
    libsmpi/io/consensus.c libsmpi/io/consensus.h \
    libsmpi/io/cost.c libsmpi/io/cost.h \
    libsmpi/io/file.c libsmpi/io/file.h \
    libsmpi/io/file_view.c libsmpi/io/file_view.h \
    libsmpi/io/hints.c libsmpi/io/hints.h \
    libsmpi/io/open_calls.c \
    libsmpi/io/property_calls.c \
    libsmpi/io/real_access.c libsmpi/io/real_access.h \
    libsmpi/io/real_file.c libsmpi/io/real_file.h \
    libsmpi/io/representation.c libsmpi/io/representation.h \
    libsmpi/io/storage.c libsmpi/io/storage.h \
    libsmpi/io/traffic.c libsmpi/io/traffic.h \
    libsmpi/io/translation.c \
    libsmpi/io/two_phase.c libsmpi/io/two_phase.h \
    libsmpi/io/view_calls.c \
    libsmpi/job/call.c libsmpi/job/call.h \
    libsmpi/job/clock.c libsmpi/job/clock.h \
    libsmpi/job/config.c libsmpi/job/config.h \
    libsmpi/job/folded.c libsmpi/job/folded.h \
    libsmpi/job/habits.c libsmpi/job/habits.h \
    libsmpi/job/job.c libsmpi/job/job.h \
    libsmpi/job/park.c libsmpi/job/park.h \
    libsmpi/job/pulse.c libsmpi/job/pulse.h \
    libsmpi/job/source.c libsmpi/job/source.h \
    libsmpi/job/trip.c libsmpi/job/trip.h \
    libsmpi/job/world.h \
    libsmpi/launch/command_line.c libsmpi/launch/command_line.h \
    libsmpi/launch/defaults.c libsmpi/launch/defaults.h \
    libsmpi/launch/executables.c libsmpi/launch/executables.h \
    libsmpi/launch/interpreters.c libsmpi/launch/interpreters.h \
    libsmpi/launch/launch.c \
    libsmpi/launch/progress.c libsmpi/launch/progress.h \
    libsmpi/launch/ranks.c libsmpi/launch/ranks.h \
    libsmpi/launch/relaunch.c libsmpi/launch/relaunch.h \
    libsmpi/launch/setup.c libsmpi/launch/setup.h \
    libsmpi/launch/summary.c libsmpi/launch/summary.h \
    libsmpi/launch/vacancies.c libsmpi/launch/vacancies.h \
    libsmpi/loader/complaint.c libsmpi/loader/complaint.h \
    libsmpi/loader/elf_file.c libsmpi/loader/elf_file.h \
    libsmpi/loader/family.c libsmpi/loader/family.h \
    libsmpi/loader/image.c libsmpi/loader/image.h \
    libsmpi/loader/interfaces.c libsmpi/loader/interfaces.h \
    libsmpi/loader/launcher.h \
    libsmpi/loader/layout.c \
    libsmpi/loader/link.c libsmpi/loader/link.h \
    libsmpi/loader/missing.c libsmpi/loader/missing.h \
    libsmpi/loader/missing_stubs.S \
    libsmpi/loader/modules.c \
    libsmpi/loader/program.c libsmpi/loader/program.h \
    libsmpi/loader/redirect.c libsmpi/loader/redirect.h \
    libsmpi/loader/search.c libsmpi/loader/search.h \
    libsmpi/loader/stages.h \
    libsmpi/loader/ties.c libsmpi/loader/ties.h \
    libsmpi/match/mailbox.c libsmpi/match/mailbox.h \
    libsmpi/object/annotation.c libsmpi/object/annotation.h \
    libsmpi/object/attribute_callbacks.c libsmpi/object/attribute_callbacks.h \
    libsmpi/object/dialect.h \
    libsmpi/object/errhandler.c libsmpi/object/errhandler.h \
    libsmpi/object/error.c libsmpi/object/error.h \
    libsmpi/object/fortran_handle.c libsmpi/object/fortran_handle.h \
    libsmpi/object/info.c libsmpi/object/info.h \
    libsmpi/object/launch_info.c \
    libsmpi/object/object.c libsmpi/object/object.h \
    libsmpi/object/registry.c libsmpi/object/registry.h \
    libsmpi/p2p/buffer_calls.c \
    libsmpi/p2p/buffered.c libsmpi/p2p/buffered.h \
    libsmpi/p2p/completion_calls.c \
    libsmpi/p2p/compound.c libsmpi/p2p/compound.h \
    libsmpi/p2p/exchange_calls.c \
    libsmpi/p2p/generalized.c \
    libsmpi/p2p/message.c libsmpi/p2p/message.h \
    libsmpi/p2p/partitioned.c \
    libsmpi/p2p/poll.c libsmpi/p2p/poll.h \
    libsmpi/p2p/probe_calls.c \
    libsmpi/p2p/progress.c libsmpi/p2p/progress.h \
    libsmpi/p2p/request.c libsmpi/p2p/request.h \
    libsmpi/p2p/scrutiny.c libsmpi/p2p/scrutiny.h \
    libsmpi/p2p/status.c libsmpi/p2p/status.h \
    libsmpi/p2p/task.c libsmpi/p2p/task.h \
    libsmpi/p2p/transfer_calls.c \
    libsmpi/p2p/transit.c libsmpi/p2p/transit.h \
    libsmpi/p2p/wait.c libsmpi/p2p/wait.h \
    libsmpi/p2p/wire.c libsmpi/p2p/wire.h \
    libsmpi/parallel/departure.c libsmpi/parallel/departure.h \
    libsmpi/parallel/gate_rules.c libsmpi/parallel/gate_rules.h \
    libsmpi/parallel/gate_stubs.S \
    libsmpi/parallel/gate_stubs.h \
    libsmpi/parallel/gates.c libsmpi/parallel/gates.h \
    libsmpi/parallel/parallel.c libsmpi/parallel/parallel.h \
    libsmpi/process/children.c \
    libsmpi/process/clocks.c \
    libsmpi/process/early_text.c libsmpi/process/early_text.h \
    libsmpi/process/environment_calls.c \
    libsmpi/process/exec.c \
    libsmpi/process/file_waits.c \
    libsmpi/process/getopt.c \
    libsmpi/process/identity.c \
    libsmpi/process/lifecycle.c \
    libsmpi/process/plugins.c \
    libsmpi/process/process.c libsmpi/process/process.h \
    libsmpi/process/random.c \
    libsmpi/process/signals.c libsmpi/process/signals.h \
    libsmpi/process/sleeps.c \
    libsmpi/process/sockets.c \
    libsmpi/process/statics.c \
    libsmpi/process/streams.c libsmpi/process/streams.h \
    libsmpi/process/timer.c \
    libsmpi/process/view.c libsmpi/process/view.h \
    libsmpi/process/wide.c \
    libsmpi/rma/access.c libsmpi/rma/access.h \
    libsmpi/rma/access_calls.c \
    libsmpi/rma/active_calls.c \
    libsmpi/rma/channel.h \
    libsmpi/rma/completion.c libsmpi/rma/completion.h \
    libsmpi/rma/hints.c libsmpi/rma/hints.h \
    libsmpi/rma/idling.c libsmpi/rma/idling.h \
    libsmpi/rma/lock.c libsmpi/rma/lock.h \
    libsmpi/rma/memory_calls.c \
    libsmpi/rma/operation.c libsmpi/rma/operation.h \
    libsmpi/rma/parcel.c libsmpi/rma/parcel.h \
    libsmpi/rma/passive_calls.c \
    libsmpi/rma/regions.c libsmpi/rma/regions.h \
    libsmpi/rma/win.c libsmpi/rma/win.h \
    libsmpi/sample/burst.c libsmpi/sample/burst.h \
    libsmpi/sample/calls.c \
    libsmpi/sample/execute.c \
    libsmpi/sample/file.c libsmpi/sample/file.h \
    libsmpi/sample/hook.S \
    libsmpi/sample/macros.c \
    libsmpi/sample/registers.c libsmpi/sample/registers.h \
    libsmpi/sample/report.c \
    libsmpi/sample/sample.c libsmpi/sample/sample.h \
    libsmpi/sample/statistics.c libsmpi/sample/statistics.h \
    libsmpi/sample/targets.c libsmpi/sample/targets.h \
    libsmpi/session/from_groups.c \
    libsmpi/session/process_sets.c \
    libsmpi/session/session.c libsmpi/session/session.h \
    libsmpi/symbols/lines.c libsmpi/symbols/lines.h \
    libsmpi/symbols/names.c libsmpi/symbols/names.h \
    libsmpi/symbols/reach.c libsmpi/symbols/reach.h \
    libsmpi/symbols/table.c libsmpi/symbols/table.h \
    libsmpi/threads/attributes.c \
    libsmpi/threads/c11.c \
    libsmpi/threads/lifecycle.c \
    libsmpi/threads/local_data.c \
    libsmpi/threads/locks.c \
    libsmpi/threads/meeting.c \
    libsmpi/threads/openmp.c \
    libsmpi/threads/posix.h \
    libsmpi/threads/threads.h \
    libsmpi/threads/traps.c \
    libsmpi/tool/catalogue.c libsmpi/tool/catalogue.h \
    libsmpi/tool/control.c libsmpi/tool/control.h \
    libsmpi/tool/events.c libsmpi/tool/events.h \
    libsmpi/tool/performance.c libsmpi/tool/performance.h \
    libsmpi/tool/registration.c libsmpi/tool/registration.h \
    libsmpi/tool/tool.c libsmpi/tool/tool.h

# What the compiler wrappers and the unit tests also link.
noinst_LTLIBRARIES += liblaunch.la
liblaunch_la_SOURCES = \
    libsmpi/launch/hostfile.c libsmpi/launch/hostfile.h \
    libsmpi/launch/placement.c libsmpi/launch/placement.h

generator = \
    libsmpi/api/c_writers.py \
    libsmpi/api/calls/collectives.txt \
    libsmpi/api/calls/communicators.txt \
    libsmpi/api/calls/datatypes.txt \
    libsmpi/api/calls/environment.txt \
    libsmpi/api/calls/files.txt \
    libsmpi/api/calls/languages.txt \
    libsmpi/api/calls/one_sided.txt \
    libsmpi/api/calls/point_to_point.txt \
    libsmpi/api/calls/processes.txt \
    libsmpi/api/calls/sessions.txt \
    libsmpi/api/calls/standard_abi.txt \
    libsmpi/api/calls/tool.txt \
    libsmpi/api/checked_call.py \
    libsmpi/api/fortran_arguments.py \
    libsmpi/api/fortran_bindings.py \
    libsmpi/api/fortran_f08.py \
    libsmpi/api/fortran_forms.py \
    libsmpi/api/fortran_header.py \
    libsmpi/api/fortran_module.py \
    libsmpi/api/fortran_types.py \
    libsmpi/api/generate.py \
    libsmpi/api/kind.py \
    libsmpi/api/kinds.py \
    libsmpi/api/kinds_files.py \
    libsmpi/api/kinds_one_sided.py \
    libsmpi/api/kinds_processes.py \
    libsmpi/api/kinds_tool.py \
    libsmpi/api/layer_data.py \
    libsmpi/api/layer_facts.py \
    libsmpi/api/layer_shortcuts.py \
    libsmpi/api/layer_steps.py \
    libsmpi/api/layer_writer.py \
    libsmpi/api/mpi_template.h \
    libsmpi/api/table.py
generated = libsmpi/api/mpi.h libsmpi/api/mpif.h libsmpi/api/calls.h \
    libsmpi/api/smpi_types.f90 libsmpi/api/mpi.f90 libsmpi/api/mpi_f08.f90 \
    libsmpi/bindings/c_bindings.c libsmpi/bindings/fortran_bindings.c
nodist_libsmpi_la_SOURCES = libsmpi/api/calls.h libsmpi/bindings/c_bindings.c libsmpi/bindings/fortran_bindings.c
pkginclude_HEADERS += libsmpi/api/smpi.h
forwardingdir = $(pkgincludedir)/smpi
forwarding_HEADERS = libsmpi/api/smpi/mpi.h libsmpi/api/smpi/smpi.h
nodist_pkginclude_HEADERS = libsmpi/api/mpi.h libsmpi/api/mpif.h
EXTRA_DIST += $(generator)
BUILT_SOURCES += $(generated)
CLEANFILES += $(generated)

$(generated): $(generator)
	$(AM_V_GEN)$(PYTHON) -B $(srcdir)/libsmpi/api/generate.py $@

if HAVE_FORTRAN
fortran_modules = libsmpi/api/mpi.mod libsmpi/api/mpi_f08.mod
nodist_pkginclude_HEADERS += $(fortran_modules)
CLEANFILES += $(fortran_modules) libsmpi/api/smpi_types.mod

# The modules have no code. gfortran leaves the date of a module alone if its content is the same.
.f90.mod:
	$(AM_V_GEN)$(FC) -fsyntax-only -Jlibsmpi/api $< && touch $@
$(fortran_modules): libsmpi/api/smpi_types.mod
endif
