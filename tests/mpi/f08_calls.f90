! What mpi_f08 has that the mpi module lacks: types, generic names, pointers and typed callbacks. Ranks: 3 1 8
module callbacks
  use mpi_f08
  use, intrinsic :: iso_c_binding
  implicit none
  type(MPI_Comm) :: blamed = MPI_COMM_NULL
  integer(kind=MPI_ADDRESS_KIND) :: deleted = 0
contains
  subroutine add(invec, inoutvec, len, datatype)
    type(c_ptr), value :: invec, inoutvec
    integer :: len
    type(MPI_Datatype) :: datatype
    integer, pointer :: a(:), b(:)
    call c_f_pointer(invec, a, [len])
    call c_f_pointer(inoutvec, b, [len])
    if (datatype == MPI_INTEGER) b = a + b
  end subroutine

  subroutine note_error(comm, error_code)
    type(MPI_Comm) :: comm
    integer :: error_code
    if (error_code /= MPI_SUCCESS) blamed = comm
  end subroutine

  subroutine note_deletion(comm, comm_keyval, attribute_val, extra_state, ierror)
    type(MPI_Comm) :: comm
    integer :: comm_keyval, ierror
    integer(kind=MPI_ADDRESS_KIND) :: attribute_val, extra_state
    deleted = deleted + attribute_val + extra_state
    ierror = MPI_SUCCESS
  end subroutine
end module

program calls
  use callbacks
  implicit none
  integer :: rank, ranks

  call MPI_Init()
  call MPI_Comm_rank(comm=MPI_COMM_WORLD, rank=rank)
  call MPI_Comm_size(size=ranks, comm=MPI_COMM_WORLD)
  call handles
  call statuses
  call large_counts
  call pointers
  call procedures
  call MPI_Finalize()
  if (rank == 0) print '(a)', 'ok'

contains
  include 'check.inc'

  subroutine old_size(handle, size)
    use mpi, only: old_comm_size => MPI_Comm_size
    integer :: handle, size, ierror
    call old_comm_size(handle, size, ierror)
  end subroutine

  subroutine handles
    type(MPI_Comm) :: copy
    type(MPI_Group) :: group, first
    integer :: size, ranges(3, 1)
    call MPI_Comm_dup(MPI_COMM_WORLD, copy)
    call check(copy /= MPI_COMM_WORLD .and. .not. (copy .eq. MPI_COMM_NULL), 'comparisons')
    call old_size(copy%MPI_VAL, size)
    call check(size == ranks, 'MPI_VAL is the handle of the mpi module')
    call MPI_Comm_group(copy, group)
    ranges(:, 1) = [0, 0, 1]
    call MPI_Group_range_incl(group, 1, ranges, first)
    call MPI_Group_size(first, size)
    call check(size == 1, 'ranges')
    call MPI_Group_free(first)
    call MPI_Group_free(group)
    call MPI_Comm_free(copy)
    call check(copy == MPI_COMM_NULL .and. group == MPI_GROUP_NULL, 'freed handles')
  end subroutine

  subroutine statuses
    type(MPI_Status) :: status
    character(len=5) :: word
    integer :: count
    call MPI_Sendrecv('abc', 3, MPI_CHARACTER, 0, 6, word, 5, MPI_CHARACTER, 0, MPI_ANY_TAG, MPI_COMM_SELF, status)
    call MPI_Get_count(status, MPI_CHARACTER, count)
    call check(status%MPI_SOURCE == 0 .and. status%MPI_TAG == 6 .and. count == 3 .and. word(:3) == 'abc', 'a status')
  end subroutine

  subroutine large_counts
    integer(kind=MPI_COUNT_KIND), parameter :: many = 3000000000_MPI_COUNT_KIND
    integer(kind=MPI_COUNT_KIND) :: bytes, lb, extent
    type(MPI_Datatype) :: huge_type
    integer :: narrow, values(2)
    call MPI_Type_contiguous(many, MPI_INTEGER, huge_type)
    call MPI_Type_size(huge_type, bytes)
    call MPI_Type_size(huge_type, narrow)
    call MPI_Type_get_extent(huge_type, lb, extent)
    call check(bytes == 4 * many .and. extent == bytes .and. narrow == MPI_UNDEFINED, 'a type of 12 GB')
    call MPI_Type_free(huge_type)
    values = [1, 2]
    call MPI_Allreduce(MPI_IN_PLACE, values, 2_MPI_COUNT_KIND, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD)
    call check(all(values == [ranks, 2 * ranks]), 'a large count, in place')
  end subroutine

  subroutine pointers
    type(c_ptr) :: memory, detached
    integer, pointer :: room(:)
    integer :: size
    call MPI_Alloc_mem(4000_MPI_ADDRESS_KIND, MPI_INFO_NULL, memory)
    call c_f_pointer(memory, room, [1000])
    call MPI_Buffer_attach(room, 4000)
    call MPI_Buffer_detach(detached, size)
    call check(c_associated(detached, memory) .and. size == 4000, 'the detached buffer')
    call MPI_Free_mem(room)
  end subroutine

  subroutine procedures
    type(MPI_Op) :: op
    type(MPI_Comm) :: comm, copy
    type(MPI_Errhandler) :: handler
    integer :: total, key, ierror
    call MPI_Op_create(add, .true., op)
    call MPI_Allreduce(2, total, 1, MPI_INTEGER, op, MPI_COMM_WORLD)
    call check(total == 2 * ranks, 'an operation')
    call MPI_Op_free(op)

    call MPI_Comm_dup(MPI_COMM_WORLD, comm)
    call MPI_Comm_create_errhandler(note_error, handler)
    call MPI_Comm_set_errhandler(comm, handler)
    call MPI_Errhandler_free(handler)
    call MPI_Send(total, 1, MPI_INTEGER, ranks, 0, comm, ierror)
    call check(ierror /= MPI_SUCCESS .and. blamed == comm, 'an error handler')

    call MPI_Comm_create_keyval(MPI_COMM_DUP_FN, note_deletion, key, 100_MPI_ADDRESS_KIND)
    call MPI_Comm_set_attr(comm, key, 5_MPI_ADDRESS_KIND)
    call MPI_Comm_dup(comm, copy)
    call MPI_Comm_free(copy)
    call MPI_Comm_free(comm)
    call check(deleted == 2 * 105, 'an attribute is copied once, and deleted twice')
  end subroutine
end program
