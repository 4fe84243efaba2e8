! The arguments that differ between Fortran and C, through the mpi module. Ranks: 3 1 8
program arguments
  use mpi
  implicit none
  integer :: rank, ranks, left, right, ierror
  logical :: flag

  call MPI_Initialized(flag, ierror)
  call check(.not. flag, 'not yet initialized')
  call MPI_Init(ierror)
  call MPI_Comm_rank(comm=MPI_COMM_WORLD, rank=rank, ierror=ierror)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierror)
  left = modulo(rank - 1, ranks)
  right = modulo(rank + 1, ranks)
  call in_place()
  call bottom()
  call indices()
  call persistent_requests()
  call matched_probe()
  call logicals()
  call strings()
  call arrays_of_types()
  call attached_buffer()
  call MPI_Finalize(ierror)
  if (rank == 0) print '(a)', 'ok'

contains
  include 'check.inc'

  subroutine in_place()
    integer :: gathered(ranks), i
    gathered(rank + 1) = rank
    call MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, gathered, 1, MPI_INTEGER, MPI_COMM_WORLD, ierror)
    call check(all(gathered == [(i, i=0, ranks - 1)]), 'MPI_IN_PLACE')
  end subroutine

  subroutine bottom()
    integer, volatile :: number
    real(8), volatile :: fraction
    integer(MPI_ADDRESS_KIND) :: addresses(2)
    integer :: both, bytes
    number = rank + 4
    fraction = rank + 0.25d0
    call MPI_Get_address(number, addresses(1), ierror)
    call MPI_Get_address(fraction, addresses(2), ierror)
    call MPI_Type_create_struct(2, [1, 1], addresses, [MPI_INTEGER, MPI_REAL8], both, ierror)
    call MPI_Type_commit(both, ierror)
    call MPI_Bcast(MPI_BOTTOM, 1, both, 0, MPI_COMM_WORLD, ierror)
    call check(number == 4 .and. fraction == 0.25d0, 'MPI_BOTTOM')
    call MPI_Type_free(both, ierror)
    call MPI_Sizeof(addresses, bytes, ierror)
    call check(bytes == 8, 'MPI_Sizeof')
  end subroutine

  subroutine indices()
    integer, asynchronous :: received(3)
    integer :: requests(3), positions(3), statuses(MPI_STATUS_SIZE, 3), position, done
    requests(1) = MPI_REQUEST_NULL
    call MPI_Irecv(received(2), 1, MPI_INTEGER, left, 2, MPI_COMM_WORLD, requests(2), ierror)
    call MPI_Irecv(received(3), 1, MPI_INTEGER, left, 3, MPI_COMM_WORLD, requests(3), ierror)
    call MPI_Send(rank, 1, MPI_INTEGER, right, 3, MPI_COMM_WORLD, ierror)
    call MPI_Waitany(3, requests, position, MPI_STATUS_IGNORE, ierror)
    call check(position == 3 .and. requests(3) == MPI_REQUEST_NULL .and. received(3) == left, 'MPI_Waitany')
    call MPI_Testany(3, requests, position, flag, MPI_STATUS_IGNORE, ierror)
    call check(.not. flag, 'MPI_Testany')
    call MPI_Barrier(MPI_COMM_WORLD, ierror)
    call MPI_Send(rank, 1, MPI_INTEGER, right, 2, MPI_COMM_WORLD, ierror)
    call MPI_Waitsome(3, requests, done, positions, statuses, ierror)
    call check(done == 1 .and. positions(1) == 2 .and. statuses(MPI_TAG, 1) == 2, 'MPI_Waitsome')
    call MPI_Testsome(3, requests, done, positions, MPI_STATUSES_IGNORE, ierror)
    call check(done == MPI_UNDEFINED, 'MPI_Testsome')
    call check(all(MPI_STATUS_IGNORE == 0), 'an ignored status is not written')
  end subroutine

  subroutine persistent_requests()
    integer, asynchronous :: sent, received
    integer :: requests(2), round
    call MPI_Send_init(sent, 1, MPI_INTEGER, right, 0, MPI_COMM_WORLD, requests(1), ierror)
    call MPI_Recv_init(received, 1, MPI_INTEGER, left, 0, MPI_COMM_WORLD, requests(2), ierror)
    do round = 1, 3
      sent = rank + round
      call MPI_Startall(2, requests, ierror)
      call MPI_Waitall(2, requests, MPI_STATUSES_IGNORE, ierror)
      call check(received == left + round, 'persistent requests')
    end do
    call check(all(MPI_STATUSES_IGNORE == 0), 'ignored statuses are not written')
    call MPI_Request_free(requests(1), ierror)
    call MPI_Request_free(requests(2), ierror)
    call check(all(requests == MPI_REQUEST_NULL), 'MPI_Request_free')
  end subroutine

  subroutine matched_probe()
    integer :: request, message, status(MPI_STATUS_SIZE), length
    character(len=5) :: word
    call MPI_Isend('hello', 5, MPI_CHARACTER, right, 0, MPI_COMM_WORLD, request, ierror)
    call MPI_Mprobe(left, 0, MPI_COMM_WORLD, message, status, ierror)
    call MPI_Get_count(status, MPI_CHARACTER, length, ierror)
    call MPI_Mrecv(word, length, MPI_CHARACTER, message, status, ierror)
    call check(word == 'hello' .and. message == MPI_MESSAGE_NULL, 'MPI_Mrecv')
    call MPI_Wait(request, status, ierror)
  end subroutine

  subroutine logicals()
    integer :: grid, sizes(2), coordinates(2)
    logical :: periods(2)
    call MPI_Cart_create(MPI_COMM_WORLD, 2, [ranks, 1], [.true., .false.], .false., grid, ierror)
    call MPI_Cart_get(grid, 2, sizes, periods, coordinates, ierror)
    call check(all(periods .eqv. [.true., .false.]) .and. coordinates(1) == rank, 'MPI_Cart_get')
    call MPI_Allreduce(rank == 0, flag, 1, MPI_LOGICAL, MPI_LOR, grid, ierror)
    call check(flag .eqv. .true., 'MPI_LOR')
    call MPI_Comm_free(grid, ierror)
    call check(grid == MPI_COMM_NULL, 'MPI_Comm_free')
  end subroutine

  subroutine strings()
    character(len=MPI_MAX_OBJECT_NAME) :: name
    character(len=8) :: value
    integer :: length, info
    name = repeat('x', len(name))
    call MPI_Comm_set_name(MPI_COMM_WORLD, 'all of us   ', ierror)
    call MPI_Comm_get_name(MPI_COMM_WORLD, name, length, ierror)
    call check(name == 'all of us' .and. length == 9, 'names')
    call MPI_Info_create(info, ierror)
    call MPI_Info_set(info, '  colour ', '  red  ', ierror)
    call MPI_Info_get(info, 'colour', len(value), value, flag, ierror)
    call check(flag .and. value == 'red', 'MPI_Info_get')
    call MPI_Info_get(info, 'shape', len(value), value, flag, ierror)
    call check(.not. flag .and. value == 'red', 'a missing key')
    call MPI_Info_free(info, ierror)
  end subroutine

  subroutine arrays_of_types()
    integer :: sent(ranks), received(ranks), ones(ranks), offsets(ranks), types(ranks), pair, numbers(1), i
    integer(MPI_ADDRESS_KIND) :: addresses(1)
    sent = rank
    ones = 1
    offsets = [(4*i, i=0, ranks - 1)]
    types = MPI_INTEGER
    call MPI_Alltoallw(sent, ones, offsets, types, received, ones, offsets, types, MPI_COMM_WORLD, ierror)
    call check(all(4*received == offsets), 'MPI_Alltoallw')
    call MPI_Type_contiguous(2, MPI_REAL, pair, ierror)
    call MPI_Type_get_contents(pair, 1, 0, 1, numbers, addresses, types, ierror)
    call check(numbers(1) == 2 .and. types(1) == MPI_REAL, 'MPI_Type_get_contents')
    call MPI_Type_free(pair, ierror)
  end subroutine

  subroutine attached_buffer()
    integer :: buffer(1000), bytes
    call MPI_Buffer_attach(buffer, 4000, ierror)
    call MPI_Buffer_detach(buffer, bytes, ierror)
    call check(bytes == 4000, 'MPI_Buffer_detach')
  end subroutine
end program
