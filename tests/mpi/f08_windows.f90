! Windows through mpi_f08, with sections at the origin. Ranks: 2 1 5
program windows
  use mpi_f08
  use, intrinsic :: iso_c_binding
  implicit none
  integer(kind=MPI_ADDRESS_KIND), parameter :: start = 0
  integer(kind=MPI_ADDRESS_KIND) :: unit
  integer :: rank, ranks, left, right
  integer, asynchronous :: table(3, 4), one, former
  integer, pointer, asynchronous :: exposed(:)
  logical :: found
  type(c_ptr) :: base
  type(MPI_Win) :: win

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  left = modulo(rank - 1, ranks)
  right = modulo(rank + 1, ranks)
  call MPI_Win_allocate(32_MPI_ADDRESS_KIND, 4, MPI_INFO_NULL, MPI_COMM_WORLD, base, win)
  call c_f_pointer(base, exposed, [8])
  call MPI_Win_get_attr(win, MPI_WIN_DISP_UNIT, unit, found)
  call check(found .and. unit == 4, 'the unit')
  exposed = 0
  table = -1
  table(1, :) = [1, 2, 3, 4] + 10 * rank

  call MPI_Win_fence(0, win)
  call MPI_Put(table(1, :), 4, MPI_INTEGER, right, start, 4, MPI_INTEGER, win)
  call MPI_Win_fence(0, win)
  call check(all(exposed(:4) == [1, 2, 3, 4] + 10 * left), 'a row is put')
  call MPI_Win_fence(0, win)
  call MPI_Accumulate(table(1, :), 4, MPI_INTEGER, right, start, 4, MPI_INTEGER, MPI_SUM, win)
  call MPI_Win_fence(0, win)
  call MPI_Get(table(3, :), 4_MPI_COUNT_KIND, MPI_INTEGER, right, start, 4_MPI_COUNT_KIND, MPI_INTEGER, win)
  call MPI_Win_fence(MPI_MODE_NOSUCCEED, win)
  call check(all(table(3, :) == 2 * table(1, :)) .and. all(table(2, :) == -1), 'it is doubled, and got into another')

  one = 1
  call MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, win)
  call MPI_Fetch_and_op(one, former, MPI_INTEGER, 0, start + 7, MPI_SUM, win)
  call MPI_Win_unlock(0, win)
  call MPI_Allreduce(MPI_IN_PLACE, former, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD)
  call check(former == ranks * (ranks - 1) / 2, 'each rank draws its own number')

  call MPI_Win_free(win)
  call check(win == MPI_WIN_NULL, 'the freed window')
  call MPI_Finalize()
  if (rank == 0) print '(a)', 'ok'

contains
  include 'check.inc'
end program
