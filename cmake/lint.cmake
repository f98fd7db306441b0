# Warnings are errors in the project's own test build, and never in a consumer's.
set(slar_fixed_form "$<STREQUAL:$<TARGET_PROPERTY:Fortran_FORMAT>,FIXED>")
add_compile_options(-Wall -Wextra -Werror
  "$<$<COMPILE_LANGUAGE:Fortran>:-std=$<IF:${slar_fixed_form},legacy,f2008>>"
  # No program uses every constant of slar.inc.
  "$<$<AND:$<COMPILE_LANGUAGE:Fortran>,${slar_fixed_form}>:-Wno-unused-parameter>")
add_link_options(LINKER:-z,noexecstack)
target_compile_options(slar_fortran PRIVATE -Wall -Wextra -Werror -std=f2008)
# The header is linted too, which it would not be as a system header.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)

# The C that cargo, `make bench` and `make paper` compile for themselves.
file(GLOB slar_other_c CONFIGURE_DEPENDS src/ffi/*.c benches/*.c paper/*.c)
add_library(slar_lint_c OBJECT ${slar_other_c})
target_link_libraries(slar_lint_c PRIVATE slar::slar)
