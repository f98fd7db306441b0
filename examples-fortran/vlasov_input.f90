! Reads the namelist of the example vlasov. A plain namelist read names no line, and takes dt = 1/10 for
! dt = 1 without a word, so the file is checked and read one setting at a time.
module vlasov_input
  use, intrinsic :: iso_fortran_env, only: error_unit
  use slar, only: slar_real
  implicit none
  private
  public :: read_input, fail, lower

  character(32), public, protected :: case = 'weak_landau', conserve = 'mass'
  integer, public, protected :: nx = 128, nv = 512, degree = 5, threads = 1
  real(slar_real), public, protected :: dt = 0.1_slar_real, t_end = 40
  real(slar_real), public, protected :: cross_tolerance = 1e-6_slar_real, svd_tolerance = 1e-5_slar_real
  character(4096), public, protected :: history = 'history.csv', phase_space = 'phase_space.npy'
  namelist /vlasov/ case, conserve, nx, nv, degree, threads, dt, t_end, cross_tolerance, svd_tolerance, &
    history, phase_space

  character, parameter :: lf = achar(10), cr = achar(13)
  integer, parameter :: before = 0, inside = 1, after = 2
contains
  subroutine read_input(path)
    character(*), intent(in) :: path
    character(:), allocatable :: text, problem
    character(12) :: number
    integer :: line, first, last, place
    text = plain_text(contents(path))//lf
    place = before
    line = 0
    first = 1
    do while (first <= len(text))
      last = first + index(text(first:), lf) - 2
      line = line + 1
      call read_line(text(first:last), place, problem)
      write (number, '(i0)') line
      if (allocated(problem)) call fail(path//', line '//trim(number)//': '//problem//lf//text(first:last))
      first = last + 2
    end do
    if (place == before) call fail(path//': no line begins with &vlasov')
    if (place == inside) call fail(path//': the / that ends the namelist is missing')
  end subroutine

  subroutine read_line(line, place, problem)
    character(*), intent(in) :: line
    integer, intent(inout) :: place
    character(:), allocatable, intent(out) :: problem
    character(len(line) + 8) :: items
    integer :: mark
    items = adjustl(line(:unquoted(line, '!') - 1))
    if (items == '') return
    if (place == before .and. scan(items(1:1), '&$') == 1 .and. lower(items(2:8)) == 'vlasov') then
      place = inside
      items = items(8:)
    end if
    if (place /= inside) then
      if (index(items, '=') > 0) problem = 'this setting is outside the group &vlasov ... /'
      return
    end if

    mark = unquoted(items, '/&$')
    if (mark <= len(items)) then
      place = after
      if (all(lower(items(mark:)) /= ['/   ', '&end', '$end', '$   '])) then
        problem = '"'//items(mark:mark)//'" ends the namelist here; write 1/10 as 0.1, and put a path in quotes'
        return
      end if
      items(mark:) = ''
    end if
    do while (verify(items, ' ,') > 0 .and. .not. allocated(problem))
      items = items(verify(items, ' ,'):)
      call read_item(items, problem)
    end do
  end subroutine

  ! Reads the first name = value, and takes it off items.
  subroutine read_item(items, problem)
    character(*), intent(inout) :: items
    character(:), allocatable, intent(out) :: problem
    character(*), parameter :: digits = '0123456789'
    character(:), allocatable :: name, value, group
    character(200) :: message
    logical :: is_number, is_text
    integer :: status
    name = lower(trim(items(:index(items, '=') - 1)))
    if (name == '' .or. verify(name, 'abcdefghijklmnopqrstuvwxyz_'//digits) > 0) then
      problem = 'expected name = value at "'//trim(items)//'"; write 0,1 as 0.1, and put commas between settings'
      return
    end if
    items = adjustl(items(index(items, '=') + 1:))
    value = trim(items(:unquoted(items, ' ,') - 1))
    items = items(len(value) + 1:)
    is_number = verify(lower(value), digits//'+-.ed') == 0 .and. scan(value, digits) > 0
    is_text = scan(value, '"'//"'") == 1
    if (.not. (is_number .or. is_text)) then
      problem = name//' needs a plain number or a text in quotes, not "'//value//'"'
      return
    end if
    group = '&vlasov '//name//' = '//value//' /'
    read (group, nml=vlasov, iostat=status, iomsg=message)
    if (status == 0) return
    problem = name//' = '//value//' is an unknown name or the wrong kind of value; see landau.nml'
    if (status > 0) problem = problem//' ('//trim(message)//')'
  end subroutine

  ! Where the first of the marks stands outside quotes, or len(line) + 1.
  integer function unquoted(line, marks) result(i)
    character(*), intent(in) :: line, marks
    character :: quote
    quote = ' '
    do i = 1, len(line)
      if (quote /= ' ') then
        if (line(i:i) == quote) quote = ' '
      else if (scan(line(i:i), '"'//"'") == 1) then
        quote = line(i:i)
      else if (scan(line(i:i), marks) == 1) then
        return
      end if
    end do
  end function

  function contents(path)
    character(*), intent(in) :: path
    character(:), allocatable :: contents
    integer, parameter :: limit = 65536
    character(200) :: message
    integer :: unit, n, status
    ! A byte at a time, since a pipe has no size.
    contents = repeat(' ', limit)
    open (newunit=unit, file=path, access='stream', status='old', action='read', iostat=status, iomsg=message)
    n = 0
    do while (status == 0)
      n = n + 1
      if (n > limit) call fail(path//': too long to be the namelist')
      read (unit, iostat=status, iomsg=message) contents(n:n)
    end do
    if (status > 0) call fail(path//': '//trim(message))
    close (unit)
    contents = contents(:n - 1)
    if (index(contents, char(255)//char(254)) == 1) contents = from_utf16(contents, high=2)
    if (index(contents, char(254)//char(255)) == 1) contents = from_utf16(contents, high=1)
    if (index(contents, achar(0)) > 0) call fail(path//': this is not plain text; save it as UTF-8')
  end function

  ! high is the place of the high byte in each pair. Beyond ASCII it gives a null, which is then refused.
  function from_utf16(raw, high) result(text)
    character(*), intent(in) :: raw
    integer, intent(in) :: high
    character(len(raw)/2 - 1) :: text
    integer :: i
    do i = 1, len(text)
      text(i:i) = raw(2*i + 3 - high:2*i + 3 - high)
      if (raw(2*i + high:2*i + high) /= achar(0) .or. ichar(text(i:i)) > 127) text(i:i) = achar(0)
    end do
  end function

  ! Undoes what editors add: a byte-order mark, other line ends, tabs and no-break spaces.
  function plain_text(raw) result(text)
    character(*), intent(in) :: raw
    character(:), allocatable :: text
    text = raw
    call replace(char(239)//char(187)//char(191), '')
    call replace(cr//lf, lf)
    call replace(cr, lf)
    call replace(achar(9), ' ')
    call replace(char(194)//char(160), ' ')
  contains
    subroutine replace(old, new)
      character(*), intent(in) :: old, new
      integer :: at
      do
        at = index(text, old)
        if (at == 0) return
        text = text(:at - 1)//new//text(at + len(old):)
      end do
    end subroutine
  end function

  pure function lower(text)
    character(*), intent(in) :: text
    character(len(text)) :: lower
    integer :: i
    lower = text
    do i = 1, len(text)
      if (lge(text(i:i), 'A') .and. lle(text(i:i), 'Z')) lower(i:i) = achar(iachar(text(i:i)) + 32)
    end do
  end function

  subroutine fail(message)
    character(*), intent(in) :: message
    write (error_unit, '(2a)') 'vlasov: ', trim(message)
    flush (error_unit)
    stop 1
  end subroutine
end module
