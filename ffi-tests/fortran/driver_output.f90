! Holds the files of a weak Landau run against theory. Arguments: the points in x and v of the phase space,
! and the rank in the first row.
program driver_output
  use checks
  implicit none
  real(dp), allocatable :: table(:, :)
  real(dp) :: row(12), early, late, rank
  character(128) :: text, expected
  integer :: unit, status, n(2), i

  call get_command_argument(3, text)
  read (text, *) rank
  open (newunit=unit, file='history.csv', status='old')
  read (unit, '(a)') text
  call check(text == 't,field_l2,mass,momentum,kinetic_energy,field_energy,l2_norm,mass_lost,drive_work,'// &
             'svd_rank,cross_rank,error_estimate', 'header')
  read (unit, *) row
  call check(all(abs(row(:10) - [0.0_dp, 0.02_dp*sqrt(2*pi), 4*pi, 0.0_dp, 2*pi, 4e-4_dp*pi, &
                                 sqrt(2*sqrt(pi)*1.00005_dp), 0.0_dp, 0.0_dp, rank]) < 1e-6_dp), 'first row')
  ! Ten half periods of the wave, whose frequency is 1.4157, lie between the two peaks.
  early = 0
  late = 0
  do
    read (unit, *, iostat=status) row
    if (status /= 0) exit
    if (abs(row(1) - 6.9_dp) < 1) early = max(early, row(2))
    if (abs(row(1) - 29.1_dp) < 1) late = max(late, row(2))
  end do
  close (unit)
  if (row(1) > 0) call check(abs(log(late/early)/(10*pi/1.4157_dp) + 0.1534_dp) < 1e-3_dp, 'damping rate')

  do i = 1, 2
    call get_command_argument(i, text)
    read (text, *) n(i)
  end do
  allocate (table(0:n(1), 0:n(2)))
  open (newunit=unit, file='phase_space.npy', access='stream', status='old')
  read (unit) text, table
  inquire (unit, size=i)
  close (unit)
  write (expected, '(7a, i0, a, i0, a)') char(147), 'NUMPY', achar(1), achar(0), achar(118), achar(0), &
    "{'descr': '<f8', 'fortran_order': True, 'shape': (", n(1) + 1, ', ', n(2) + 1, '), }'
  expected(128:) = achar(10)
  call check(text == expected .and. i == 128 + 8*size(table), 'NumPy header and size')
  call check(same(table(0, 0), row(1)), 'time')
  call check(all(abs(table(1:, 0) - slar_points(slar_axis(0, 4*pi, n(1), 0))) < 1e-13_dp), 'x')
  call check(all(abs(table(0, 1:) - slar_points(slar_axis(-2*pi, 2*pi, n(2), 0))) < 1e-13_dp), 'v')
  do i = 1, n(1)
    call check(all(abs(table(i, 1:) - exp(-table(0, 1:)**2/2)/sqrt(2*pi)) < 0.01_dp), 'f is near the Maxwellian')
  end do
end program
