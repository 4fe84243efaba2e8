! Does what its first argument says.
program cases
  use mpi
  implicit none
  character(len=40) :: action, word
  integer :: rank, ranks, number, outcome, ierror

  call MPI_Init(ierror)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierror)
  call get_command_argument(1, action)
  select case (action)
  case ('arguments')
    call get_command_argument(2, word)
    print '(i0, 1x, i0, 1x, a)', rank, command_argument_count(), trim(word)
  case ('read')
    number = -1
    read (*, *, iostat=outcome) number
    print '(i0, 1x, i0, 1x, l1)', rank, number, is_iostat_end(outcome)
  case ('pieces')
    do number = 1, 3
      write (*, '(i0)', advance='no') rank
      flush (6)
      call MPI_Barrier(MPI_COMM_WORLD, ierror)
    end do
    write (*, '(a)') '.'
  case ('deadlock')
    call MPI_Recv(number, 1, MPI_INTEGER, 1 - rank, 7, MPI_COMM_WORLD, MPI_STATUS_IGNORE, ierror) ! NEVER SENT
  case ('bad_handle')
    call MPI_Barrier(123456, ierror) ! NO SUCH COMMUNICATOR
  case ('sum')
    number = 1
    call MPI_Allreduce(MPI_IN_PLACE, number, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD, ierror)
    if (rank == ranks - 1) print '(i0)', number
  end select
  call MPI_Finalize(ierror)
  if (action == 'stop' .and. rank == 1) stop 3
  if (action == 'stop') stop
end program
