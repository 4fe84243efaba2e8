! As senders.c, with half the messages through each module. Given an argument, rank 0 waits for one too many.
program senders
  use mpi_f08
  implicit none
  integer :: rank, ranks, i, data(5) = 0
  integer(kind=MPI_ADDRESS_KIND) :: host
  logical :: found
  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  ! C would get a pointer to the value.
  call MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_HOST, host, found)
  if (host /= MPI_PROC_NULL) stop 1
  do i = 1, rank
    call MPI_Send(data(::2), 3, MPI_INTEGER, 0, 0, MPI_COMM_WORLD)
    call send_by_older_module
  end do
  do i = 1, merge(ranks * (ranks - 1) + command_argument_count(), 0, rank == 0)
    call MPI_Recv(data, 3, MPI_INTEGER, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE) ! WAITS
  end do
  call MPI_Finalize()
end program

subroutine send_by_older_module
  use mpi
  integer :: ierror
  call MPI_Send([1, 2, 3], 3, MPI_INTEGER, 0, 0, MPI_COMM_WORLD, ierror)
end subroutine
