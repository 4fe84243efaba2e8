! Prints the number of ranks twice: as the library counts them, and as it does itself.
program library_user
  use library, only: count_ranks
  implicit none
  include 'mpif.h'
  integer :: total, ierror

  call MPI_Init(ierror)
  total = 1
  call MPI_Allreduce(MPI_IN_PLACE, total, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD, ierror)
  print '(i0, 1x, i0)', count_ranks(MPI_COMM_WORLD), total
  call MPI_Finalize(ierror)
end program
