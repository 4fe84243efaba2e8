! The same profiler as wrappers.c, for the mpi module and for mpi_f08.
module counters
  implicit none
  integer :: messages = 0, bytes = 0
contains
  subroutine count_message(count, datatype)
    use mpi
    integer :: count, datatype, size, ierror
    call PMPI_Type_size(datatype, size, ierror)
    messages = messages + 1
    bytes = bytes + count * size
  end subroutine
end module

subroutine MPI_Send(buf, count, datatype, dest, tag, comm, ierror)
  use mpi, only: PMPI_Send
  use counters
  integer :: buf(*), count, datatype, dest, tag, comm, ierror
  call count_message(count, datatype)
  call PMPI_Send(buf, count, datatype, dest, tag, comm, ierror)
end subroutine

subroutine MPI_Send_f08ts(buf, count, datatype, dest, tag, comm, ierror)
  use mpi_f08, only: MPI_Comm, MPI_Datatype, PMPI_Send
  use counters
  type(*), intent(in) :: buf(..)
  integer, intent(in) :: count, dest, tag
  type(MPI_Datatype), intent(in) :: datatype
  type(MPI_Comm), intent(in) :: comm
  integer, optional, intent(out) :: ierror
  call count_message(count, datatype%MPI_VAL)
  call PMPI_Send(buf, count, datatype, dest, tag, comm, ierror)
end subroutine

subroutine MPI_Finalize_f08(ierror)
  use mpi_f08, only: MPI_COMM_WORLD, PMPI_Comm_rank, PMPI_Finalize
  use counters
  integer, optional, intent(out) :: ierror
  integer :: rank
  call PMPI_Comm_rank(MPI_COMM_WORLD, rank)
  print '(i0, 2(1x, i0))', rank, messages, bytes
  call PMPI_Finalize(ierror)
end subroutine
