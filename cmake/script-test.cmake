# slar_script_test(NAME SCRIPT ARGUMENT...): a shell script as a test. See ffi-tests/script-test.sh.
function(slar_script_test name script)
  add_test(NAME ${name} COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${ARGN})
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    "SLAR_SOURCE=${PROJECT_SOURCE_DIR}" "SLAR_BUILD=${PROJECT_BINARY_DIR}" "SLAR_LIB=${slar_library_dir}"
    "SLAR_CC=${CMAKE_C_COMPILER}" "SLAR_FC=${CMAKE_Fortran_COMPILER}" "SLAR_CMAKE=${CMAKE_COMMAND}")
endfunction()
