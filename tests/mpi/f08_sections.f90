! Array sections as buffers of mpi_f08, in the calls that MPICH also does right. Ranks: 2 1 5
program sections
  use mpi_f08
  implicit none
  integer :: rank, ranks, left, right, i

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  left = modulo(rank - 1, ranks)
  right = modulo(rank + 1, ranks)
  call check(MPI_SUBARRAYS_SUPPORTED .and. MPI_ASYNC_PROTECTS_NONBLOCKING, 'the two flags')
  call halo
  call persistent
  call broadcast
  call MPI_Finalize()
  if (rank == 0) print '(a)', 'ok'

contains
  include 'check.inc'

  function plate_of(owner) result(plate)
    integer, intent(in) :: owner
    integer :: plate(5, 6)
    plate = reshape([(1000 * owner + i, i = 1, size(plate))], shape(plate))
  end function

  subroutine halo
    integer, asynchronous :: plate(5, 6)
    integer :: expected(5, 6), lefts(5, 6), count
    type(MPI_Request) :: requests(4)
    type(MPI_Status) :: statuses(4)
    plate = plate_of(rank)
    call MPI_Irecv(plate(1, :), 6, MPI_INTEGER, left, 1, MPI_COMM_WORLD, requests(1))
    call MPI_Irecv(plate(2:3, ::2), 6, MPI_INTEGER, left, 2, MPI_COMM_WORLD, requests(2))
    call MPI_Isend(plate(5, :), 6, MPI_INTEGER, right, 1, MPI_COMM_WORLD, requests(3))
    call MPI_Isend(plate(3:4, 2::2), 6, MPI_INTEGER, right, 2, MPI_COMM_WORLD, requests(4))
    call MPI_Waitall(4, requests, statuses)
    expected = plate_of(rank)
    lefts = plate_of(left)
    expected(1, :) = lefts(5, :)
    expected(2:3, ::2) = lefts(3:4, 2::2)
    call check(all(plate == expected), 'the edges arrive, and nothing else changes')
    call MPI_Get_count(statuses(1), MPI_INTEGER, count)
    call check(count == 6 .and. statuses(2)%MPI_TAG == 2, 'their statuses')
    call check(all(requests == MPI_REQUEST_NULL), 'their requests')
  end subroutine

  subroutine persistent
    real(kind=8), asynchronous :: line(9)
    type(MPI_Request) :: requests(2)
    integer :: round
    line = 0
    call MPI_Recv_init(line(2::3), 3, MPI_DOUBLE_PRECISION, left, 0, MPI_COMM_WORLD, requests(1))
    call MPI_Send_init(line(1::3), 3, MPI_DOUBLE_PRECISION, right, 0, MPI_COMM_WORLD, requests(2))
    do round = 1, 2
      line(1::3) = [rank, round, 7]
      call MPI_Startall(2, requests)
      call MPI_Waitall(2, requests, MPI_STATUSES_IGNORE)
      call check(all(line(2::3) == [left, round, 7]) .and. all(line(3::3) == 0), 'each round has its own values')
    end do
    call MPI_Request_free(requests(1))
    call MPI_Request_free(requests(2))
  end subroutine

  subroutine broadcast
    integer, asynchronous :: plate(5, 6)
    integer :: expected(5, 6), roots(5, 6)
    type(MPI_Request) :: request
    plate = plate_of(rank)
    call MPI_Bcast(plate(1, :), 6, MPI_INTEGER, 0, MPI_COMM_WORLD)
    call MPI_Ibcast(plate(3::2, :), 12, MPI_INTEGER, 0, MPI_COMM_WORLD, request)
    call MPI_Wait(request, MPI_STATUS_IGNORE)
    expected = plate_of(rank)
    roots = plate_of(0)
    expected(1, :) = roots(1, :)
    expected(3::2, :) = roots(3::2, :)
    call check(all(plate == expected), 'broadcasts')
  end subroutine
end program
