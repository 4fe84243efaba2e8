! The Fortran tests include this among their procedures.
subroutine check(holds, what)
  logical, intent(in) :: holds
  character(len=*), intent(in) :: what
  if (holds) return
  write (0, *) 'failed: ', what
  stop 1
end subroutine
