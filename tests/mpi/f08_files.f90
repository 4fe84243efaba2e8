! Files through mpi_f08, with sections as buffers. Ranks: 2 1 5
program files
  use mpi_f08
  implicit none
  integer(kind=MPI_OFFSET_KIND), parameter :: start = 0
  integer(kind=MPI_OFFSET_KIND) :: bytes, own, next
  integer, asynchronous :: table(3, 4)
  integer :: rank, ranks, right, count, class, ierror
  type(MPI_File) :: file
  type(MPI_Request) :: request
  type(MPI_Status) :: status

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  right = modulo(rank + 1, ranks)
  own = 4 * rank
  next = 4 * right
  table = -1
  table(1, :) = [1, 2, 3, 4] + 10 * rank

  call MPI_File_open(MPI_COMM_WORLD, 'rows  ', MPI_MODE_CREATE + MPI_MODE_WRONLY, MPI_INFO_NULL, file)
  call MPI_File_set_view(file, start, MPI_INTEGER, MPI_INTEGER, 'native', MPI_INFO_NULL)
  call MPI_File_write_at_all(file, own, table(1, :), 4, MPI_INTEGER, status)
  call MPI_Get_count(status, MPI_INTEGER, count)
  call check(count == 4, 'the count of a write')
  call MPI_File_close(file)
  call check(file == MPI_FILE_NULL, 'the closed file')

  call MPI_File_open(MPI_COMM_WORLD, 'rows', MPI_MODE_RDONLY + MPI_MODE_DELETE_ON_CLOSE, MPI_INFO_NULL, file)
  call MPI_File_get_size(file, bytes)
  call check(bytes == 16 * ranks, 'the size')
  call MPI_File_set_view(file, start, MPI_INTEGER, MPI_INTEGER, 'native', MPI_INFO_NULL)
  call MPI_File_iread_at(file, next, table(3, :), 4, MPI_INTEGER, request)
  call MPI_Wait(request, MPI_STATUS_IGNORE)
  call check(all(table(3, :) == [1, 2, 3, 4] + 10 * right) .and. all(table(2, :) == -1), 'a non-blocking read')
  call MPI_File_read_at_all_begin(file, own, table(2, :), 4, MPI_INTEGER)
  call MPI_File_read_at_all_end(file, table(2, :), status)
  call check(all(table(2, :) == table(1, :)), 'a split read')
  call MPI_File_close(file)

  call MPI_File_open(MPI_COMM_SELF, 'never made', MPI_MODE_RDONLY, MPI_INFO_NULL, file, ierror)
  call MPI_Error_class(ierror, class)
  call check(class == MPI_ERR_NO_SUCH_FILE, 'errors return')
  call MPI_Finalize()
  if (rank == 0) print '(a)', 'ok'

contains
  include 'check.inc'
end program
