! gfortran water.f90 -o water && tensio conform water -- ./water
program adapter
  implicit none
  double precision :: T
  integer :: status
  do
    read (*, *, iostat=status) T
    if (status /= 0) exit
    write (*, '(es25.17)') surface_tension(T)
  end do
contains
  ! Replace this with a call to your own code. T is in K, and the result in mN/m.
  double precision function surface_tension(T)
    double precision, intent(in) :: T
    double precision :: tau
    tau = (647.096d0 - T) / 647.096d0
    surface_tension = 235.8d0 * tau**1.256d0 * (1 - 0.625d0 * tau)
  end function
end program
