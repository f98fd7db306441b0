find_package(Threads REQUIRED)

# The tests take the standard cases and flows from the examples.
add_library(c_test_support INTERFACE)
target_include_directories(c_test_support INTERFACE support "${PROJECT_SOURCE_DIR}/examples-c")
target_compile_definitions(c_test_support INTERFACE
  _XOPEN_SOURCE=700 REFERENCE_DIR="${PROJECT_SOURCE_DIR}/ffi-tests/reference")
target_link_libraries(c_test_support INTERFACE slar::slar Threads::Threads m)

function(slar_c_program name)
  add_executable(c_${name} ${name}.c)
  set_target_properties(c_${name} PROPERTIES C_STANDARD 99 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  target_link_libraries(c_${name} PRIVATE c_test_support)
endfunction()

# One test, or one for each further argument.
function(slar_c_test name)
  slar_c_program(${name})
  if(NOT ARGN)
    add_test(NAME c_${name} COMMAND c_${name})
  endif()
  foreach(argument ${ARGN})
    add_test(NAME c_${name}_${argument} COMMAND c_${name} ${argument})
  endforeach()
endfunction()

# Accuracy and physics
slar_c_test(advection_accuracy)
slar_c_test(advection_grids)
slar_c_test(reference_history weak_landau strong_landau two_stream bump_on_tail ion_acoustic driven)
slar_c_test(mass)
slar_c_test(time_order)
slar_c_test(large_grid)
slar_c_test(host_field)
slar_c_test(species)
slar_c_test(conserve_all strong_landau bump_on_tail)
slar_c_test(budgets)
slar_c_test(outflow)

# Hard inputs
slar_c_test(narrow_blobs)
slar_c_test(hard_shapes)
slar_c_test(random_shapes)
slar_c_test(hard_plasmas)
slar_c_test(fast_beams)
slar_c_test(stage_densities)
slar_c_test(steady_states)
slar_c_test(faint_wave)
slar_c_test(init_scan)
slar_c_test(init_scan_axes)
slar_c_test(rank_cap)
slar_c_test(window)
slar_c_test(narrow_flows)

# The interface and its promises
slar_c_test(getters)
slar_c_test(set_state)
slar_c_test(state_axes)
slar_c_test(init_maxwellian)
slar_c_test(evaluate)
slar_c_test(settings)
slar_c_test(bad_arguments)
slar_c_test(bad_state)
slar_c_test(bad_callbacks)
slar_c_test(callback_rules)
slar_c_test(field_calls)
slar_c_test(host_process)
slar_c_test(repeatable)
slar_c_test(independent_handles)
slar_c_test(memory_limit)
slar_c_test(address_limit)
slar_c_test(full_heap)
slar_c_test(hungry_callback)
slar_c_test(product_buffer)
slar_c_test(memory_growth)
add_test(NAME c_header_types COMMAND "${CMAKE_COMMAND}" "-DHEADER=${PROJECT_SOURCE_DIR}/include/slar.h"
         -P "${CMAKE_CURRENT_SOURCE_DIR}/header_types.cmake")

# Restart
slar_c_test(restart)
slar_c_test(restart_refusals)
slar_c_test(atomic_save)
slar_c_test(save_permissions)
slar_c_test(checkpoint_v1)
target_compile_definitions(c_checkpoint_v1 PRIVATE CHECKPOINT_V1="${CMAKE_CURRENT_SOURCE_DIR}/version1.slar")

add_test(NAME c_driver COMMAND "${CMAKE_COMMAND}" "-DDRIVER=$<TARGET_FILE:example_c_vlasov>"
         "-DFOLDER=${CMAKE_CURRENT_BINARY_DIR}/driver" -P "${CMAKE_CURRENT_SOURCE_DIR}/driver.cmake")

slar_c_program(soak)
