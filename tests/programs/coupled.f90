! With an argument, it spawns that program twice over. Without, it says where it is in its world.
program coupled
  use mpi_f08
  implicit none
  character(len=4096) :: commands(2)
  character(len=8) :: words(2, 3)
  type(MPI_Comm) :: children
  type(MPI_Session) :: session
  character(len=MPI_MAX_PSET_NAME_LEN) :: set
  integer :: rank, length
  integer(kind=MPI_ADDRESS_KIND) :: appnum
  logical :: found
  call MPI_Init()
  if (command_argument_count() > 0) then
    call get_command_argument(1, commands(1))
    commands(2) = commands(1)
    words(1, :) = [character(len=8) :: 'init', ' ', 'tell']
    words(2, :) = [character(len=8) :: ' init', 'tell', ' ']
    call MPI_Comm_spawn_multiple(2, commands, words, [1, 1], [MPI_INFO_NULL, MPI_INFO_NULL], 0, MPI_COMM_SELF, &
                                 children, MPI_ERRCODES_IGNORE)
  else
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_APPNUM, appnum, found)
    call MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, session)
    length = len(set)
    call MPI_Session_get_nth_pset(session, MPI_INFO_NULL, 0, length, set)
    print '(a, i0, a, i0, 2a)', 'fortran ', rank, ' app ', appnum, ' in ', set(1:length)
    call MPI_Session_finalize(session)
    call MPI_Barrier(MPI_COMM_WORLD)
  end if
  call MPI_Finalize()
end program
