! The Brusselator of the demo "oscillator" for AUTO-07p, by the method of lines on
! Chebyshev points. The state is X at the NDIM/2 inner points and then Y; PAR(1) is the length.

module brusselator
  implicit none
  double precision, parameter :: a = 2d0, b = 5.45d0, diffusion(2) = [0.008d0, 0.004d0]
  double precision, allocatable :: second(:, :) ! the second derivative, for zero at both ends
contains
  subroutine differentiate(m)
    integer, intent(in) :: m
    double precision :: x(0:m+1), weight(0:m+1), first(0:m+1, 0:m+1)
    integer :: i, j
    x = [(sin(acos(0d0)*i/(m + 1))**2, i=0, m + 1)]
    weight = [((-1d0)**i, i=0, m + 1)]
    weight([0, m + 1]) = weight([0, m + 1])/2
    first = 0
    do i = 0, m + 1
      do j = 0, m + 1
        if (j /= i) first(i, j) = weight(j)/weight(i)/(x(i) - x(j))
      end do
      first(i, i) = -sum(first(i, :))
    end do
    second = matmul(first(1:m, :), first(:, 1:m))
  end subroutine
end module

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  use brusselator
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: x(ndim/2), y(ndim/2), spreading(ndim), d(2)
  integer :: m, i
  m = ndim/2
  if (.not. allocated(second)) call differentiate(m)
  x = u(:m)
  y = u(m+1:)
  d = diffusion/par(1)**2
  spreading(:m) = d(1)*matmul(second, x - a)
  spreading(m+1:) = d(2)*matmul(second, y - b/a)
  f(:m) = spreading(:m) + x*x*y - (b + 1)*x + a
  f(m+1:) = spreading(m+1:) - x*x*y + b*x
  if (ijac == 0) return
  dfdu = 0
  dfdu(:m, :m) = d(1)*second
  dfdu(m+1:, m+1:) = d(2)*second
  do i = 1, m
    dfdu(i, i) = dfdu(i, i) + 2*x(i)*y(i) - b - 1
    dfdu(i, m + i) = x(i)**2
    dfdu(m + i, i) = b - 2*x(i)*y(i)
    dfdu(m + i, m + i) = dfdu(m + i, m + i) - x(i)**2
  end do
  if (ijac > 1) dfdp(:, 1) = -2*spreading/par(1)
end subroutine

subroutine stpnt(ndim, u, par, t)
  use brusselator
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t
  u(:ndim/2) = a
  u(ndim/2+1:) = b/a
  par(1) = 0.4d0
end subroutine

subroutine bcnd
end subroutine

subroutine icnd
end subroutine

subroutine fopt
end subroutine

subroutine pvls
end subroutine
