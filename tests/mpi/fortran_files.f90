! Files from Fortran, with a representation that has one conversion function and one that is null. Ranks: 1
module doubling
  use mpi
  implicit none
contains
  subroutine same_extent(datatype, extent, extra_state, ierror)
    integer :: datatype, ierror
    integer(kind=MPI_ADDRESS_KIND) :: extent, extra_state, lower
    call MPI_Type_get_extent(datatype, lower, extent, ierror)
    if (extra_state /= 2) ierror = MPI_ERR_OTHER
  end subroutine

  subroutine multiply(userbuf, datatype, count, filebuf, position, extra_state, ierror)
    integer :: userbuf(*), datatype, count, filebuf(*), ierror
    integer(kind=MPI_OFFSET_KIND) :: position
    integer(kind=MPI_ADDRESS_KIND) :: extra_state
    filebuf(1:count) = int(extra_state) * userbuf(position + 1:position + count)
    ierror = merge(MPI_SUCCESS, MPI_ERR_TYPE, datatype == MPI_INTEGER)
  end subroutine
end module

! MPICH's module lacks the null function.
subroutine register(state)
  use doubling, only: multiply, same_extent, MPI_ADDRESS_KIND
  implicit none
  external MPI_CONVERSION_FN_NULL
  integer(kind=MPI_ADDRESS_KIND) :: state
  integer :: ierror
  call MPI_Register_datarep("doubled", MPI_CONVERSION_FN_NULL, multiply, same_extent, state, ierror)
end subroutine

program files
  use doubling
  implicit none
  integer :: file, ierror, back(3), status(MPI_STATUS_SIZE), count, factor
  integer(kind=MPI_ADDRESS_KIND) :: state = 2
  integer(kind=MPI_OFFSET_KIND) :: bytes
  character(len=MPI_MAX_DATAREP_STRING) :: name

  call MPI_Init(ierror)
  call register(state)
  ! MPICH takes no conversion function.
  name = merge("doubled", "native ", MPI_COMM_WORLD == 257)
  factor = merge(2, 1, name == "doubled")
  call MPI_File_open(MPI_COMM_WORLD, "numbers  ", MPI_MODE_CREATE + MPI_MODE_RDWR + MPI_MODE_DELETE_ON_CLOSE, &
                     MPI_INFO_NULL, file, ierror)
  call MPI_File_set_errhandler(file, MPI_ERRORS_ARE_FATAL, ierror)
  call MPI_File_set_view(file, 4_MPI_OFFSET_KIND, MPI_INTEGER, MPI_INTEGER, name, MPI_INFO_NULL, ierror)
  call MPI_File_write(file, [1, 2, 3], 3, MPI_INTEGER, MPI_STATUS_IGNORE, ierror)
  call MPI_File_read_at(file, 1_MPI_OFFSET_KIND, back, 3, MPI_INTEGER, status, ierror)
  call MPI_Get_count(status, MPI_INTEGER, count, ierror)
  call MPI_File_get_size(file, bytes, ierror)
  if (count /= 2 .or. any(back(1:2) /= factor * [2, 3]) .or. bytes /= 16) call MPI_Abort(MPI_COMM_WORLD, 1, ierror)
  call MPI_File_close(file, ierror)
  if (file == MPI_FILE_NULL) print '(a)', "ok"
  call MPI_Finalize(ierror)
end program
