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

  integer(c_int) function are_the_ignored(status, statuses) bind(c)
    integer(c_int) :: status(*), statuses(*)
    integer(MPI_ADDRESS_KIND) :: places(4)
    integer :: ierror
    call MPI_Get_address(status, places(1), ierror)
    call MPI_Get_address(statuses, places(2), ierror)
    call MPI_Get_address(MPI_STATUS_IGNORE, places(3), ierror)
    call MPI_Get_address(MPI_STATUSES_IGNORE, places(4), ierror)
    are_the_ignored = merge(1, 0, all(places(:2) == places(3:)))
  end function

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

! Returns the tag of a status and adds one to it; or returns -1 if the other two are not the sentinels.
function modern_tag(status, ignored, all_ignored) bind(c)
  use, intrinsic :: iso_c_binding
  use mpi_f08
  implicit none
  integer(c_int) :: modern_tag
  type(MPI_Status) :: status, ignored, all_ignored
  integer(MPI_ADDRESS_KIND) :: places(4)
  call MPI_Get_address(ignored, places(1))
  call MPI_Get_address(all_ignored, places(2))
  call MPI_Get_address(MPI_STATUS_IGNORE, places(3))
  call MPI_Get_address(MPI_STATUSES_IGNORE, places(4))
  modern_tag = merge(status%MPI_TAG, -1, all(places(:2) == places(3:)))
  status%MPI_TAG = status%MPI_TAG + 1
end function
