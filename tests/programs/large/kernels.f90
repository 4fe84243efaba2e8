! Fortran for sampling and folding. Rank 0 prints how many bursts it ran, and whose values it finds in its arrays.
module kernels
  implicit none
  integer :: runs = 0
  integer :: in_module(300000)
contains
  subroutine Smooth()
    runs = runs + 1
  end subroutine
end module

double precision function multiply(m, n)
  use kernels
  implicit none
  integer :: m, n, i
  double precision, volatile :: total
  runs = runs + 100
  total = 0
  do i = 1, m * n
    total = total + 1
  end do
  multiply = total
end function

program large
  use kernels
  use mpi
  implicit none
  integer :: rank, error, turn, head, in_common(300000), tail
  common /fields/ head, in_common, tail
  integer, allocatable :: allocated_array(:)
  double precision :: multiply, last
  call MPI_Init(error)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
  allocate (allocated_array(300000))
  head = rank
  tail = rank
  do turn = 0, 1
    if (turn == rank) then
      in_module = rank
      in_common = rank
      allocated_array = rank
    end if
    call MPI_Barrier(MPI_COMM_WORLD, error)
  end do
  do turn = 1, 30
    call Smooth()
    last = multiply(turn, 1000)
    do while (smpi_sample_local('step', 4, -1d0))
      runs = runs + 10000
    end do
  end do
  call smpi_execute_flops(2d9)
  if (rank == 0) print '(7(i0, :, 1x))', runs, int(last), in_module(150000), in_common(150000), &
    allocated_array(150000), head, tail
  call MPI_Finalize(error)
end program
