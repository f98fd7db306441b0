find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS Fortran)
find_program(SLAR_VALGRIND valgrind)
find_program(SLAR_QEMU qemu-${CMAKE_SYSTEM_PROCESSOR})

foreach(name threads fork cycle no_process heap_policy)
  add_executable(host_${name} ${name}.c)
  target_link_libraries(host_${name} PRIVATE slar::slar m)
endforeach()
add_test(NAME host_starts_no_thread COMMAND host_threads)
add_test(NAME host_steps_after_fork COMMAND host_fork)
add_test(NAME host_starts_no_process COMMAND host_no_process)
add_test(NAME host_keeps_its_heap_policy COMMAND host_heap_policy)

# Just under the size of a thread's usual stack, and far above it.
foreach(kib 2028 40000)
  add_executable(host_thread_local_${kib} thread_local.c)
  target_compile_definitions(host_thread_local_${kib} PRIVATE THREAD_LOCAL_KIB=${kib})
  target_link_libraries(host_thread_local_${kib} PRIVATE slar::slar ${CMAKE_DL_LIBS} m)
  add_test(NAME host_thread_local_${kib} COMMAND host_thread_local_${kib})
endforeach()

add_executable(host_unload unload.c)
target_include_directories(host_unload PRIVATE "${PROJECT_SOURCE_DIR}/include")
target_link_libraries(host_unload PRIVATE Threads::Threads ${CMAKE_DL_LIBS} m)
add_test(NAME host_unloads_in_a_thread COMMAND host_unload $<TARGET_FILE:slar::slar>)
add_library(host_plugin MODULE plugin.c)
target_link_libraries(host_plugin PRIVATE slar::static)
add_test(NAME host_unloads_a_plugin COMMAND host_unload $<TARGET_FILE:host_plugin> --unloads)

add_executable(host_openmp openmp.f90)
target_link_libraries(host_openmp PRIVATE checks_default OpenMP::OpenMP_Fortran)
target_link_options(host_openmp PRIVATE ${OpenMP_Fortran_FLAGS})
add_test(NAME host_openmp_matches_serial COMMAND host_openmp)

add_executable(host_traps traps.f90 fp_state.c)
target_compile_options(host_traps PRIVATE "$<$<COMPILE_LANGUAGE:Fortran>:-ffpe-trap=invalid,zero,overflow>")
target_link_libraries(host_traps PRIVATE checks_default m)
add_test(NAME host_traps_floating_point COMMAND host_traps)

set(valgrind "${SLAR_VALGRIND}" --error-exitcode=1 --leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all)
add_test(NAME valgrind_c COMMAND ${valgrind} $<TARGET_FILE:host_cycle>)
# A failure leaves its message with the thread, so in these two some memory is still reachable at exit.
set(valgrind "${SLAR_VALGRIND}" --error-exitcode=1 --leak-check=full)
add_test(NAME valgrind_fortran COMMAND ${valgrind} $<TARGET_FILE:fortran_callbacks_default>)
add_test(NAME valgrind_unload COMMAND ${valgrind} $<TARGET_FILE:host_unload> $<TARGET_FILE:slar::slar>)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  # qemu64 has nothing beyond SSE3.
  add_test(NAME runs_without_avx COMMAND "${SLAR_QEMU}" -cpu qemu64 $<TARGET_FILE:host_cycle> --no-avx)
else()
  message(STATUS "slar: the test runs_without_avx applies to x86-64 only")
endif()
