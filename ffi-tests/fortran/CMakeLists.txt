# The module and its tests are compiled together, under each choice of default kinds.
set(flags_default -fcheck=all,no-array-temps)
set(flags_integer8 -fdefault-integer-8)
set(flags_real8 -fdefault-real-8)
set(flags_both8 -fdefault-integer-8 -fdefault-real-8 -fdefault-double-8)
foreach(kinds default integer8 real8 both8)
  add_library(checks_${kinds} STATIC "${PROJECT_SOURCE_DIR}/include/slar.f90" checks.f90)
  set_target_properties(checks_${kinds} PROPERTIES Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${kinds}")
  target_include_directories(checks_${kinds} INTERFACE "${CMAKE_CURRENT_BINARY_DIR}/${kinds}")
  target_compile_options(checks_${kinds} PUBLIC "$<$<COMPILE_LANGUAGE:Fortran>:${flags_${kinds}}>")
  target_link_libraries(checks_${kinds} PUBLIC slar::slar)
  foreach(name arrays callbacks dimensions settings strings walls)
    set(test fortran_${name}_${kinds})
    add_executable(${test} ${name}.f90)
    set_target_properties(${test} PROPERTIES Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${kinds}/${name}")
    target_link_libraries(${test} PRIVATE checks_${kinds})
    add_test(NAME ${test} COMMAND ${test} WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${kinds}")
  endforeach()
endforeach()

add_executable(fortran_error_stop error_stop.f90)
target_link_libraries(fortran_error_stop PRIVATE slar::fortran)
add_executable(fortran_full_heap full_heap.f90)
target_link_libraries(fortran_full_heap PRIVATE slar::fortran)
slar_script_test(fortran_error_stop error_stop.sh $<TARGET_FILE:fortran_error_stop> $<TARGET_FILE:fortran_full_heap>)

add_executable(fortran77_calls calls77.f)
add_executable(same_bits_c same_bits.c)
add_executable(same_bits_f90 same_bits.f90)
add_executable(same_bits_f77 same_bits.f)
set_target_properties(fortran77_calls same_bits_f77 PROPERTIES Fortran_FORMAT FIXED)
target_link_libraries(fortran77_calls PRIVATE slar::slar)
add_test(NAME fortran77_calls COMMAND fortran77_calls)
target_link_libraries(same_bits_f90 PRIVATE slar::fortran)
foreach(language c f90 f77)
  target_link_libraries(same_bits_${language} PRIVATE slar::slar)
  # The three hosts must round their own arithmetic alike.
  target_compile_options(same_bits_${language} PRIVATE -ffp-contract=off)
endforeach()
add_executable(same_bits_static same_bits.c)
target_link_libraries(same_bits_static PRIVATE slar::static)
target_compile_options(same_bits_static PRIVATE -ffp-contract=off)
# A 32 x 48 state from each of two solvers, and a field of 32.
math(EXPR reals "2 * 32 * 48 + 32")
slar_script_test(same_bits_in_c_f2008_f77 same_bits.sh ${reals}
  $<TARGET_FILE:same_bits_c> $<TARGET_FILE:same_bits_f90> $<TARGET_FILE:same_bits_f77>
  $<TARGET_FILE:same_bits_static>)

foreach(language c f90 f)
  add_executable(same_bits_nd_${language} same_bits_nd.${language})
  target_link_libraries(same_bits_nd_${language} PRIVATE slar::slar)
  target_compile_options(same_bits_nd_${language} PRIVATE -ffp-contract=off)
endforeach()
set_target_properties(same_bits_nd_f PROPERTIES Fortran_FORMAT FIXED)
target_link_libraries(same_bits_nd_f90 PRIVATE slar::fortran)
# A 2D2V state, and a field of two components.
math(EXPR reals "8 * 7 * (12 * 11 + 2)")
slar_script_test(same_bits_on_several_axes same_bits.sh ${reals}
  $<TARGET_FILE:same_bits_nd_c> $<TARGET_FILE:same_bits_nd_f90> $<TARGET_FILE:same_bits_nd_f>)

slar_script_test(fortran_counterparts counterparts.sh)
slar_script_test(fortran_stack stack.sh)

foreach(name advection beam driven echo ion_acoustic legacy)
  add_test(NAME example_fortran_${name} COMMAND fortran_${name})
endforeach()
# They must give the results that examples-c/CMakeLists.txt asks of their twins.
foreach(name sheath shock_tube)
  add_test(NAME example_fortran_${name} COMMAND fortran_${name})
  set_tests_properties(example_fortran_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${slar_${name}_result}")
endforeach()

add_executable(driver_output driver_output.f90)
target_link_libraries(driver_output PRIVATE checks_default)
slar_script_test(example_fortran_vlasov driver.sh $<TARGET_FILE:fortran_vlasov> $<TARGET_FILE:driver_output>)

add_executable(one_process one_process.f90)
target_link_libraries(one_process PRIVATE checks_default)
slar_script_test(mpi_matches_one_process mpi.sh
  "${MPIEXEC_EXECUTABLE}" $<TARGET_FILE:fortran_mpi_beams> $<TARGET_FILE:one_process>)
