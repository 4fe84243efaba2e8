! What MPI 4.1 and 5.0 added, where Fortran differs from C.
! Ranks: 2
! Needs: MPI 5.0
subroutine through_the_older_module(rank)
  use mpi
  implicit none
  integer :: rank, ierror, bytes, request(1), which, tag, status(MPI_STATUS_SIZE), value
  logical :: flag
  call MPI_Buffer_attach(MPI_BUFFER_AUTOMATIC, 0, ierror)
  call MPI_Irecv(value, 1, MPI_INTEGER, rank, 9, MPI_COMM_WORLD, request(1), ierror)
  call MPI_Bsend(rank, 1, MPI_INTEGER, rank, 9, MPI_COMM_WORLD, ierror)
  flag = .false.
  do while (.not. flag)
    call MPI_Request_get_status_any(1, request, which, flag, status, ierror)
  end do
  call MPI_Status_get_tag(status, tag, ierror)
  if (which /= 1 .or. tag /= 9 .or. request(1) == MPI_REQUEST_NULL) stop 2
  call MPI_Wait(request(1), status, ierror)
  call MPI_Buffer_detach(value, bytes, ierror)
  if (bytes /= 0 .or. value /= rank) stop 3
end subroutine

program newest_calls
  use mpi_f08
  use, intrinsic :: iso_c_binding
  implicit none
  integer :: rank, bytes, count, indices(2)
  integer :: value
  logical :: yes, no, is_set
  complex(kind=16) :: z
  type(c_ptr) :: detached
  type(MPI_Request) :: requests(2)
  type(MPI_Status) :: statuses(2)
  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Abi_get_fortran_booleans(4, yes, no, is_set)
  call check(yes .and. is_set .and. .not. no, 'the booleans')

  call MPI_Comm_attach_buffer(MPI_COMM_WORLD, MPI_BUFFER_AUTOMATIC, 0)
  call MPI_Bsend(rank, 1, MPI_INTEGER, 1 - rank, 0, MPI_COMM_WORLD)
  call MPI_Recv(value, 1, MPI_INTEGER, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE)
  requests(1) = MPI_REQUEST_NULL
  call MPI_Comm_iflush_buffer(MPI_COMM_WORLD, requests(2))
  count = 0
  do while (count == 0)
    call MPI_Request_get_status_some(2, requests, count, indices, statuses)
  end do
  call check(count == 1 .and. indices(1) == 2 .and. requests(2) /= MPI_REQUEST_NULL, 'indices count from 1')
  call MPI_Waitall(2, requests, statuses)
  call MPI_Comm_detach_buffer(MPI_COMM_WORLD, detached, bytes)
  call check(c_associated(detached, c_loc(MPI_BUFFER_AUTOMATIC)) .and. bytes == 0, 'the automatic buffer')
  call through_the_older_module(rank)

  z = cmplx(1, rank + 1, kind=16) ! (1 + i)(1 + 2i) = -1 + 3i
  call MPI_Allreduce(MPI_IN_PLACE, z, 1, MPI_COMPLEX32, MPI_PROD, MPI_COMM_WORLD)
  call check(z == (-1, 3), 'a product of quadruple complex numbers')
  if (rank == 0) print '(a)', 'ok'
  call MPI_Finalize()
contains
  include 'check.inc'
end program
