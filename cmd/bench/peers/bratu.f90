! Bratu's problem on (0, 1) for AUTO-07p, as a first-order system in u and u'.

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: heat
  heat = exp(u(1))
  f = [u(2), -par(1)*heat]
  if (ijac > 0) dfdu = reshape([0d0, -par(1)*heat, 1d0, 0d0], [2, 2])
  if (ijac > 1) dfdp(:, 1) = [0d0, -heat]
end subroutine

subroutine bcnd(ndim, par, icp, nbc, left, right, g, ijac, dg)
  integer, intent(in) :: ndim, icp(*), nbc, ijac
  double precision, intent(in) :: par(*), left(ndim), right(ndim)
  double precision, intent(out) :: g(nbc)
  double precision, intent(inout) :: dg(nbc, *)
  g = [left(1), right(1)]
  if (ijac > 0) dg(:, 1:4) = reshape([1, 0, 0, 0, 0, 1, 0, 0], [2, 4])
  if (ijac > 1) dg(:, 5) = 0
end subroutine

subroutine stpnt(ndim, u, par, x)
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: x
  u = 0
  par(1) = 0
end subroutine

subroutine icnd
end subroutine

subroutine fopt
end subroutine

subroutine pvls
end subroutine
