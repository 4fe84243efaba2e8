! Operations, error handlers and attribute callbacks that are written in Fortran. Ranks: 3 1 8
module callbacks
  use mpi
  implicit none
  integer(MPI_ADDRESS_KIND), parameter :: large = 2_MPI_ADDRESS_KIND**40
  integer(MPI_ADDRESS_KIND) :: deleted = 0
  integer :: pair, duplicate, handled = MPI_SUCCESS

contains
  include 'check.inc'

  subroutine add_pairs(in, inout, length, datatype)
    integer :: length, datatype, in(2, length), inout(2, length)
    call check(datatype == pair, 'the datatype of an operation')
    inout = inout + in
  end subroutine

  subroutine note_error(comm, code)
    integer :: comm, code, ierror
    call check(comm == duplicate, 'the communicator of an error')
    call MPI_Error_class(code, handled, ierror)
  end subroutine

  subroutine add_state(comm, keyval, state, value, copy, wanted, ierror)
    integer :: comm, keyval, ierror
    integer(MPI_ADDRESS_KIND) :: state, value, copy
    logical :: wanted
    call check(comm == MPI_COMM_WORLD .and. keyval /= MPI_KEYVAL_INVALID, 'the arguments of a copy')
    copy = value + state
    wanted = .true.
    ierror = MPI_SUCCESS
  end subroutine

  subroutine note_deletion(comm, keyval, value, state, ierror)
    integer :: comm, keyval, ierror
    integer(MPI_ADDRESS_KIND) :: value, state
    call check(comm /= MPI_COMM_NULL .and. keyval /= MPI_KEYVAL_INVALID .and. state == 3, 'the arguments of a deletion')
    deleted = value
    ierror = MPI_SUCCESS
  end subroutine
end module

program main
  use callbacks
  implicit none
  integer :: rank, ranks, ierror

  call MPI_Init(ierror)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierror)
  call operation()
  call error_handler()
  call attributes()
  call MPI_Finalize(ierror)
  if (rank == 0) print '(a)', 'ok'

contains
  subroutine operation()
    integer :: op, sums(2)
    call MPI_Type_contiguous(2, MPI_INTEGER, pair, ierror)
    call MPI_Type_commit(pair, ierror)
    call MPI_Op_create(add_pairs, .true., op, ierror)
    call MPI_Allreduce([1, rank], sums, 1, pair, op, MPI_COMM_WORLD, ierror)
    call check(all(sums == [ranks, ranks*(ranks - 1)/2]), 'an operation')
    call MPI_Op_free(op, ierror)
    call MPI_Type_free(pair, ierror)
  end subroutine

  subroutine error_handler()
    integer :: handler
    call MPI_Comm_dup(MPI_COMM_WORLD, duplicate, ierror)
    call MPI_Comm_create_errhandler(note_error, handler, ierror)
    call MPI_Comm_set_errhandler(duplicate, handler, ierror)
    call MPI_Errhandler_free(handler, ierror)
    call MPI_Send(rank, 1, MPI_INTEGER, ranks, 0, duplicate, ierror)
    call check(ierror /= MPI_SUCCESS .and. handled == MPI_ERR_RANK, 'an error handler')
    call MPI_Comm_free(duplicate, ierror)
  end subroutine

  logical function holds(keyval, expected)
    integer :: keyval
    integer(MPI_ADDRESS_KIND) :: expected, value
    call MPI_Comm_get_attr(duplicate, keyval, value, holds, ierror)
    if (holds) holds = value == expected
  end function

  subroutine attributes()
    integer(MPI_ADDRESS_KIND) :: state = 3, value
    integer :: added, kept, dropped
    logical :: found
    call MPI_Comm_create_keyval(add_state, note_deletion, added, state, ierror)
    call MPI_Comm_create_keyval(MPI_COMM_DUP_FN, MPI_COMM_NULL_DELETE_FN, kept, state, ierror)
    call MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, MPI_COMM_NULL_DELETE_FN, dropped, state, ierror)
    call MPI_Comm_set_attr(MPI_COMM_WORLD, added, large, ierror)
    call MPI_Comm_set_attr(MPI_COMM_WORLD, kept, large, ierror)
    call MPI_Comm_set_attr(MPI_COMM_WORLD, dropped, large, ierror)
    call MPI_Comm_dup(MPI_COMM_WORLD, duplicate, ierror)
    call check(holds(added, large + 3), 'a copy callback')
    call check(holds(kept, large), 'MPI_COMM_DUP_FN')
    call check(.not. holds(dropped, large), 'MPI_COMM_NULL_COPY_FN')
    call MPI_Comm_free(duplicate, ierror)
    call check(deleted == large + 3, 'a delete callback')
    call MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, value, found, ierror)
    call check(found .and. value >= 32767 .and. value <= huge(0), 'a predefined attribute')
  end subroutine
end program
