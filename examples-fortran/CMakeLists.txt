# slar_fortran_example(NAME SOURCE...) builds the program NAME in this folder of the build tree.
function(slar_fortran_example name)
  add_executable(fortran_${name} ${ARGN})
  set_target_properties(fortran_${name} PROPERTIES
    OUTPUT_NAME ${name} Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/modules/${name}")
  set_property(GLOBAL APPEND PROPERTY SLAR_FORTRAN_EXAMPLES fortran_${name})
endfunction()

foreach(name advection beam driven echo ion_acoustic sheath shock_tube)
  slar_fortran_example(${name} ${name}.f90)
  target_link_libraries(fortran_${name} PRIVATE slar::fortran)
endforeach()

foreach(name bernstein landau_6d vortices weibel)
  slar_fortran_example(${name} results.f90 ${name}.f90)
  target_link_libraries(fortran_${name} PRIVATE slar::fortran)
endforeach()

foreach(step 0 1 2 3)
  slar_fortran_example(tutorial${step} tutorial/host.f90 tutorial/step${step}.f90)
  target_link_libraries(fortran_tutorial${step} PRIVATE slar::fortran)
endforeach()

slar_fortran_example(vlasov vlasov_input.f90 vlasov_output.f90 vlasov.f90)
target_link_libraries(fortran_vlasov PRIVATE slar::fortran)

slar_fortran_example(legacy legacy.f)
set_target_properties(fortran_legacy PROPERTIES Fortran_FORMAT FIXED)
target_link_libraries(fortran_legacy PRIVATE slar::slar)

if(MPI_Fortran_FOUND)
  slar_fortran_example(mpi_beams mpi_beams.f90)
  target_link_libraries(fortran_mpi_beams PRIVATE slar::fortran MPI::MPI_Fortran)
else()
  message(STATUS "slar: no MPI for Fortran, so the example mpi_beams is not built")
endif()
