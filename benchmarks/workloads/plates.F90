! Heat in a row of plates, one for each rank, in static arrays: a module's, a COMMON block and a saved one.
! Each is SIDE by SIDE, which -DSIDE=N sets.
module heat
  implicit none
  integer, parameter :: side = SIDE
  double precision :: now(side, side)
end module

subroutine conduct()
  use heat
  implicit none
  integer :: steps, i, j
  double precision :: source(side, side)
  common /plate/ steps, source
  double precision, save :: next(side, side)
  do j = 2, side - 1
    do i = 2, side - 1
      next(i, j) = source(i, j) + (now(i - 1, j) + now(i + 1, j) + now(i, j - 1) + now(i, j + 1)) / 4
    end do
  end do
  now(2:side - 1, 2:side - 1) = next(2:side - 1, 2:side - 1)
end subroutine

subroutine warm(rank)
  use heat
  implicit none
  integer :: rank, steps
  double precision :: source(side, side)
  common /plate/ steps, source
  now = rank
  source = 1
end subroutine

program plates
  use heat
  use mpi
  implicit none
  integer :: rank, ranks, step, steps, error
  double precision :: source(side, side)
  common /plate/ steps, source
  call MPI_Init(error)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, error)
  if (rank == 0) steps = 10
  call MPI_Bcast(steps, 1, MPI_INTEGER, 0, MPI_COMM_WORLD, error)
  call warm(rank)
  do step = 1, steps
    call MPI_Sendrecv(now(1, side - 1), side, MPI_DOUBLE_PRECISION, mod(rank + 1, ranks), 0, now(1, 1), side, &
                      MPI_DOUBLE_PRECISION, mod(rank + ranks - 1, ranks), 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
    call conduct()
  end do
  if (rank == 0) print '(a, g0)', 'middle=', now(side / 2, side / 2)
  call MPI_Finalize(error)
end program
