! Uses of mpi_f08 that MPICH 4.0 lacks or gets wrong, and misuses. The first argument chooses. Sections are checked
! against the standard's rule: the call acts as on a contiguous copy, which is then copied back.
program cases
  use mpi_f08
  implicit none
  character(len=20) :: name
  integer :: rank, ranks, i, line(10), ierror
  type(MPI_Comm) :: comm
  type(MPI_Request) :: request

  call get_command_argument(1, name)
  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  line = 0
  select case (name)
  case ('datatypes')
    call datatypes
  case ('collectives')
    call collectives
  case ('components')
    call components
  case ('helpers')
    call helpers
  case ('overrun')
    call MPI_Send(line(::2), 6, MPI_INTEGER, 0, 0, MPI_COMM_WORLD) ! TOO MANY
  case ('gaps')
    call MPI_Buffer_attach(line(::2), 20) ! NOT CONTIGUOUS
  case ('returned')
    call MPI_Comm_dup(MPI_COMM_WORLD, comm)
    call MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN)
    call MPI_Irecv(line(::2), 6, MPI_INTEGER, 0, 0, comm, request, ierror)
    call check(ierror == MPI_ERR_BUFFER, 'the handler is the communicator''s')
  case ('deadlock')
    call MPI_Recv(line(::2), 5, MPI_INTEGER, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE) ! NEVER SENT
  end select
  call MPI_Finalize()
  if (rank == 0) print '(a)', 'ok'

contains
  include '../mpi/check.inc'

  subroutine receive(buffer, count, datatype)
    type(*), target :: buffer(..)
    integer :: count
    type(MPI_Datatype) :: datatype
    integer :: bytes
    call MPI_Type_size(datatype, bytes)
    call MPI_Sendrecv([(i, i = 1, 200)], count * bytes, MPI_BYTE, 0, 0, buffer, count, datatype, 0, 0, MPI_COMM_SELF, &
                      MPI_STATUS_IGNORE)
  end subroutine

  ! Every count that fits, in sections of 48 elements.
  subroutine compare(datatype, most)
    type(MPI_Datatype) :: datatype
    integer :: most, count, cube(8, 6, 5), expected(8, 6, 5), copy(4, 3, 4)
    do count = 0, most
      copy = -1
      call receive(copy, count, datatype)
      cube = -1
      expected = -1
      call receive(cube(2:5, ::2, 2:), count, datatype)
      expected(2:5, ::2, 2:) = copy
      call check(all(cube == expected), 'runs of four')
      cube = -1
      expected = -1
      call receive(cube(8:1:-2, 2:4, 4:1:-1), count, datatype)
      expected(8:1:-2, 2:4, 4:1:-1) = copy
      call check(all(cube == expected), 'single elements, backwards')
    end do
  end subroutine

  subroutine datatypes
    type(MPI_Datatype) :: triple, sparse
    call MPI_Type_contiguous(3, MPI_INTEGER, triple)
    call MPI_Type_vector(2, 2, 3, MPI_INTEGER, sparse)
    call MPI_Type_commit(triple)
    call MPI_Type_commit(sparse)
    call compare(MPI_INTEGER, 48)
    call compare(MPI_BYTE, 192)
    call compare(MPI_INTEGER8, 24)
    call compare(triple, 16)
    call compare(sparse, 9)
  end subroutine

  subroutine collectives
    integer, parameter :: constants(6) = [1, 2, 3, 4, 5, 6]
    integer, asynchronous :: table(3, 4), gathered(2, 2 * ranks)
    integer :: round
    type(MPI_Request) :: requests(2)
    table = 1
    call MPI_Allreduce(constants(::2), table(2, :), 3, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD)
    call check(all(table(2, :) == [ranks, 3 * ranks, 5 * ranks, 1]) .and. all(table(::2, :) == 1), 'a reduction')
    call MPI_Reduce_local(table(1, :), table(3, :), 4, MPI_INTEGER, MPI_SUM)
    call check(all(table(3, :) == 2), 'a local one')

    ! Two requests fill different elements of one section.
    gathered = -1
    call MPI_Iallgatherv(rank, 1, MPI_INTEGER, gathered(1, :), [(1, i = 1, ranks)], [(i - 1, i = 1, ranks)], &
                         MPI_INTEGER, MPI_COMM_WORLD, requests(1))
    call MPI_Iallgatherv(ranks, 1, MPI_INTEGER, gathered(1, :), [(1, i = 1, ranks)], [(ranks + i - 1, i = 1, ranks)], &
                         MPI_INTEGER, MPI_COMM_WORLD, requests(2))
    call MPI_Waitall(2, requests, MPI_STATUSES_IGNORE)
    call check(all(gathered(1, :) == [(i - 1, i = 1, ranks), (ranks, i = 1, ranks)]), 'two gatherings')
    call check(all(gathered(2, :) == -1), 'their gaps')

    call MPI_Allreduce_init(MPI_IN_PLACE, table(1, :), 4, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD, MPI_INFO_NULL, request)
    do round = 1, 3
      table(1, :) = round
      call MPI_Start(request)
      call MPI_Wait(request, MPI_STATUS_IGNORE)
      call check(all(table(1, :) == round * ranks), 'a persistent reduction')
    end do
    call MPI_Request_free(request)
  end subroutine

  subroutine components
    type :: particle
      real(kind=8) :: mass
      integer :: number
    end type
    type(particle) :: particles(4)
    character(len=4) :: words(3)
    particles = particle(1, 0)
    call receive(particles%number, 4, MPI_INTEGER)
    call check(all(particles%number == [1, 2, 3, 4]) .and. all(particles%mass == 1), 'components')
    words = '----'
    call MPI_Sendrecv('abcdefgh', 8, MPI_CHARACTER, 0, 0, words(::2), 8, MPI_CHARACTER, 0, 0, MPI_COMM_SELF, &
                      MPI_STATUS_IGNORE)
    call check(all(words == ['abcd', '----', 'efgh']), 'strings')
  end subroutine

  subroutine convert_by_older_module(old, status)
    use mpi, only: older_f2f08 => MPI_Status_f2f08
    integer :: old(*)
    type(MPI_Status) :: status
    call older_f2f08(old, status, ierror)
  end subroutine

  subroutine helpers
    type(MPI_Status) :: status, again
    integer :: old(MPI_STATUS_SIZE), size
    class(*), allocatable :: anything
    call MPI_Sendrecv(rank, 1, MPI_INTEGER, 0, 9, line, 10, MPI_INTEGER, 0, 9, MPI_COMM_SELF, status)
    call MPI_Status_f082f(status, old)
    call MPI_Status_f2f08(old, again)
    call MPI_Get_count(again, MPI_INTEGER, size)
    call check(old(MPI_TAG) == 9 .and. again%MPI_TAG == 9 .and. size == 1, 'statuses')
    old(MPI_TAG) = 10
    call convert_by_older_module(old, again)
    call check(again%MPI_TAG == 10, 'the two modules have one type of status')
    call MPI_Sizeof([(1d0, 0d0)], size)
    call check(size == 16, 'MPI_Sizeof')
    call MPI_F_sync_reg(line)
    comm = MPI_COMM_WORLD
    allocate (anything, source=comm)
    call check(storage_size(anything) == 32, 'a handle as a polymorphic value')
    deallocate (anything)
    allocate (MPI_Status :: anything)
    call check(storage_size(anything) == 32 * MPI_STATUS_SIZE, 'a status as one')
  end subroutine
end program
