# The MPI:: classes, installed beside mpi.h.
pkginclude_HEADERS += \
    libsmpi/cxx/mpicxx.h libsmpi/cxx/mpicxx_callback.h libsmpi/cxx/mpicxx_comm.h libsmpi/cxx/mpicxx_comm_kinds.h \
    libsmpi/cxx/mpicxx_comm_view.h libsmpi/cxx/mpicxx_constants.h libsmpi/cxx/mpicxx_datatype.h \
    libsmpi/cxx/mpicxx_environment.h libsmpi/cxx/mpicxx_error.h libsmpi/cxx/mpicxx_file.h libsmpi/cxx/mpicxx_group.h \
    libsmpi/cxx/mpicxx_handle.h libsmpi/cxx/mpicxx_info.h libsmpi/cxx/mpicxx_op.h libsmpi/cxx/mpicxx_request.h \
    libsmpi/cxx/mpicxx_processes.h libsmpi/cxx/mpicxx_status.h libsmpi/cxx/mpicxx_topology.h libsmpi/cxx/mpicxx_win.h
