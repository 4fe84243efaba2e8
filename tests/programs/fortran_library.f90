! A library that Fortran and C both call.
module library
  use, intrinsic :: iso_c_binding
  use mpi
  implicit none

contains
  integer(c_int) function count_ranks(comm) bind(c)
    integer(c_int), value :: comm
    integer :: total, ierror
    total = 1
    call MPI_Allreduce(MPI_IN_PLACE, total, 1, MPI_INTEGER, MPI_SUM, comm, ierror)
    count_ranks = total
  end function

  subroutine finish(request, status) bind(c)
    integer(c_int) :: request, status(MPI_STATUS_SIZE)
    integer :: ierror
    call MPI_Wait(request, status, ierror)
  end subroutine

  ! Replaces an attribute with 42, and returns what it was.
  integer(c_intptr_t) function swap_attribute(comm, keyval) bind(c)
    integer(c_int), value :: comm, keyval
    integer(MPI_ADDRESS_KIND) :: old
    integer :: ierror
    logical :: found
    call MPI_Comm_get_attr(comm, keyval, old, found, ierror)
    call MPI_Comm_set_attr(comm, keyval, 42_MPI_ADDRESS_KIND, ierror)
    swap_attribute = old
  end function
end module
