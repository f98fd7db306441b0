! Reads the namelist of the example vlasov. A plain namelist read names no line, and takes dt = 1/10 for
! dt = 1 without a word, so the file is checked and read one setting at a time.
module vlasov_input
  use, intrinsic :: iso_fortran_env, only: error_unit
  use slar, only: slar_real
  implicit none
  private
  public :: read_input, fail, lower

  character(32), public, protected :: case = 'weak_landau', conserve = 'mass', storage = 'low_rank'
  integer, public, protected :: nx = 128, nv = 512, degree = 5, threads = 1
  real(slar_real), public, protected :: dt = 0.1_slar_real, t_end = 40
  real(slar_real), public, protected :: cross_tolerance = 1e-6_slar_real, svd_tolerance = 1e-5_slar_real
  character(4096), public, protected :: history = 'history.csv', phase_space = 'phase_space.npy'
  namelist /vlasov/ case, conserve, nx, nv, degree, threads, dt, t_end, cross_tolerance, svd_tolerance, &
    storage, history, phase_space

  character(*), parameter :: names = ' case conserve nx nv degree threads dt t_end cross_tolerance svd_tolerance' &
                                     //' storage history phase_space '
  character, parameter :: lf = achar(10), cr = achar(13)
  character(*), parameter :: digits = '0123456789', letters = 'abcdefghijklmnopqrstuvwxyz_', quotes = '"'//"'"

  ! The file, and the place of the next character to be read.
  character(:), allocatable :: file_name, text
  integer :: at
contains
  ! As a namelist read does, this takes the first group &vlasov, and passes over other groups and other text.
  subroutine read_input(path)
    character(*), intent(in) :: path
    character(:), allocatable :: word
    logical :: found
    integer :: start
    file_name = path
    text = plain_text(contents(path))//lf
    at = 1
    found = .false.
    do
      call next_word(word, start)
      if (word == '') exit
      if (is_group(word, 'vlasov') .and. .not. found) then
        call read_group()
        found = .true.
      else if (is_group(word)) then
        if (is_group(word, 'vlasov')) call warn(start, 'only the first &vlasov is read')
        call skip_group()
      else
        if (index(names, ' '//lower(word)//' ') > 0) then
          if (following_word() == '=') call refuse(start, 'this setting is outside the group &vlasov ... /')
        end if
        at = end_of_line(start)
      end if
    end do
    if (.not. found) call fail(path//': no line begins with &vlasov')
  end subroutine

  subroutine read_group()
    character(:), allocatable :: word, name, value
    integer :: start, value_start, value_end
    name = ''
    value_end = 0
    do
      call next_word(word, start)
      if (word == '' .or. is_group(word)) call fail(file_name//': the / that ends the namelist is missing')
      if (word == '/' .and. value_end > 0) call refuse_a_fraction(value_end, start)
      if (ends_group(word)) return
      value_end = 0
      if (word == ',') cycle
      name = lower(word)
      call next_word(word, value_start)
      if (word /= '=' .or. verify(name(1:1), letters) > 0) then
        call refuse(start, 'expected name = value at "'//name//'"; write 0,1 as 0.1, and put commas between settings')
      end if
      call next_word(value, value_start)
      call read_setting(name, value, start)
      if (is_number(value)) value_end = at
    end do
  end subroutine

  subroutine read_setting(name, written, start)
    character(*), intent(in) :: name, written
    integer, intent(in) :: start
    character(:), allocatable :: value, group
    character(200) :: message
    integer :: status
    value = written
    ! A repeat count of one.
    if (index(value, '1*') == 1) value = value(3:)
    if (.not. (is_number(value) .or. scan(value, quotes) == 1)) then
      call refuse(start, name//' needs a plain number or a text in quotes, not "'//written//'"; put a path in quotes')
    end if
    group = '&vlasov '//name//' = '//value//' /'
    message = 'the value is not complete'
    read (group, nml=vlasov, iostat=status, iomsg=message)
    if (status == 0) return
    call refuse(start, name//' = '//value//' is an unknown name or the wrong kind of value; see landau.nml (' &
                //trim(message)//')')
  end subroutine

  ! Any text may follow the slash that ends a group, unless it makes a division of it: 1/10, 1 / 10 or 1/pi.
  subroutine refuse_a_fraction(value_end, slash)
    integer, intent(in) :: value_end, slash
    character(:), allocatable :: rest
    logical :: touches_both, before_a_number
    if (slash > end_of_line(value_end)) return
    touches_both = slash == value_end .and. verify(lower(text(slash + 1:slash + 1)), letters//digits//'(') == 0
    rest = trim(adjustl(text(slash + 1:end_of_line(slash) - 1)))//' '
    before_a_number = is_number(rest(:scan(rest, ' ,/!') - 1))
    if (touches_both .or. before_a_number) call refuse(slash, '"/" ends the namelist here; write 1/10 as 0.1')
    if (verify(rest(1:1), ' !&$') > 0) call warn(slash, '"/" ends the namelist here, so "'//trim(rest)//'" is not read')
  end subroutine

  ! Passes over a group, up to its end or the start of the next.
  subroutine skip_group()
    character(:), allocatable :: word
    integer :: start
    do
      call next_word(word, start)
      if (word == '' .or. ends_group(word)) return
      if (is_group(word)) exit
    end do
    at = start
  end subroutine

  ! The next name, value or mark, whichever line it is on, and where it starts. At the end of the file it is ''.
  subroutine next_word(word, start)
    character(:), allocatable, intent(out) :: word
    integer, intent(out) :: start
    character(*), parameter :: marks = '=,/'
    integer :: closing
    do while (at <= len(text))
      if (text(at:at) == '!') at = end_of_line(at)
      if (scan(text(at:at), ' '//lf) == 0) exit
      at = at + 1
    end do
    start = at
    word = ''
    if (at > len(text)) return
    do
      closing = 0
      if (scan(text(at:at), quotes) == 1) closing = index(text(at + 1:), text(at:at))
      at = at + closing + 1
      if (scan(text(start:start), marks) == 1 .or. scan(text(at:at), marks//' !&$'//lf) == 1) exit
    end do
    word = text(start:at - 1)
    ! A text in quotes may go on in the next line.
    do while (index(word, lf) > 0)
      word = word(:index(word, lf) - 1)//word(index(word, lf) + 1:)
    end do
  end subroutine

  function following_word() result(word)
    character(:), allocatable :: word
    integer :: here, start
    here = at
    call next_word(word, start)
    at = here
  end function

  ! Whether the word opens a group: any, or the one with this name.
  pure logical function is_group(word, name)
    character(*), intent(in) :: word
    character(*), intent(in), optional :: name
    is_group = scan(word, '&$') == 1 .and. verify(lower(word(2:)), letters//digits) == 0 .and. .not. ends_group(word)
    if (present(name)) is_group = is_group .and. lower(word(2:)) == name
  end function

  pure logical function ends_group(word)
    character(*), intent(in) :: word
    ends_group = any(lower(word) == ['/   ', '&end', '$end', '$   '])
  end function

  pure logical function is_number(word)
    character(*), intent(in) :: word
    is_number = verify(lower(word), digits//'+-.ed') == 0 .and. scan(word, digits) > 0
  end function

  pure integer function end_of_line(position)
    integer, intent(in) :: position
    end_of_line = position + index(text(position:), lf) - 1
  end function

  function place(position)
    integer, intent(in) :: position
    character(:), allocatable :: place
    character(12) :: number
    integer :: i
    write (number, '(i0)') 1 + count([(text(i:i) == lf, i=1, position - 1)])
    place = file_name//', line '//trim(number)//': '
  end function

  subroutine warn(position, remark)
    integer, intent(in) :: position
    character(*), intent(in) :: remark
    character(:), allocatable :: message
    message = 'vlasov: '//place(position)//remark
    write (error_unit, '(a)') message
  end subroutine

  subroutine refuse(position, problem)
    integer, intent(in) :: position
    character(*), intent(in) :: problem
    integer :: first
    first = index(text(:position - 1), lf, back=.true.) + 1
    call fail(place(position)//problem//lf//text(first:end_of_line(position) - 1))
  end subroutine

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
  function from_utf16(raw, high) result(ascii)
    character(*), intent(in) :: raw
    integer, intent(in) :: high
    character(len(raw)/2 - 1) :: ascii
    integer :: i
    do i = 1, len(ascii)
      ascii(i:i) = raw(2*i + 3 - high:2*i + 3 - high)
      if (raw(2*i + high:2*i + high) /= achar(0) .or. ichar(ascii(i:i)) > 127) ascii(i:i) = achar(0)
    end do
  end function

  ! Undoes what editors add: a byte-order mark, other line ends, tabs and no-break spaces.
  function plain_text(raw) result(plain)
    character(*), intent(in) :: raw
    character(:), allocatable :: plain
    plain = raw
    call replace(char(239)//char(187)//char(191), '')
    call replace(cr//lf, lf)
    call replace(cr, lf)
    call replace(achar(9), ' ')
    call replace(char(194)//char(160), ' ')
  contains
    subroutine replace(old, new)
      character(*), intent(in) :: old, new
      integer :: found
      do
        found = index(plain, old)
        if (found == 0) return
        plain = plain(:found - 1)//new//plain(found + len(old):)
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
