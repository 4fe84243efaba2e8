! Each rank has its own variables, units and random numbers, and its clocks agree. Ranks: 3 1 8
module state
  implicit none
  integer :: owner = -1
  integer, allocatable :: table(:)
end module

program runtime
  use mpi
  use state
  implicit none
  integer :: rank, ierror

  call MPI_Init(ierror)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
  call variables()
  call units()
  call random_numbers()
  call clocks()
  call MPI_Finalize(ierror)
  if (rank == 0) print '(a)', 'ok'

contains
  include 'check.inc'

  subroutine let_others_run()
    call MPI_Barrier(MPI_COMM_WORLD, ierror)
  end subroutine

  subroutine variables()
    call check(owner == -1 .and. .not. allocated(table), 'initial values')
    owner = rank
    allocate (table(rank + 1))
    call let_others_run()
    call check(owner == rank .and. size(table) == rank + 1, 'module variables')
  end subroutine

  subroutine units()
    character(len=20) :: name
    integer :: number
    write (name, '(a, i0)') 'unit.', rank
    open (10, file=name, status='replace')
    write (10, *) rank
    call let_others_run()
    rewind (10)
    read (10, *) number
    close (10, status='delete')
    call check(number == rank, 'units')
  end subroutine

  subroutine random_numbers()
    integer :: length, i
    real(8) :: alone(2), interleaved(2)
    call random_seed(size=length)
    call random_seed(put=[(rank + i, i=1, length)])
    call random_number(alone)
    call random_seed(put=[(rank + i, i=1, length)])
    do i = 1, 2
      call let_others_run()
      call random_number(interleaved(i))
    end do
    call check(all(alone == interleaved), 'random numbers')
  end subroutine

  subroutine clocks()
    integer(8) :: ticks(2), rate
    real(8) :: seconds, processor(2)
    seconds = MPI_Wtime()
    call system_clock(ticks(1), rate)
    call cpu_time(processor(1))
    call sleep(1)
    call cpu_time(processor(2))
    call system_clock(ticks(2))
    seconds = MPI_Wtime() - seconds
    call check(seconds >= 0.999d0, 'sleep')
    call check(abs(real(ticks(2) - ticks(1), 8)/rate - seconds) < 0.25d0, 'system_clock')
    call check(processor(2) >= processor(1) .and. processor(2) - processor(1) < 0.5d0, 'cpu_time')
  end subroutine
end program
