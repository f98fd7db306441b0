# The targets of slar, the same in its build tree and in an installed copy. They need no particular language.
set(SLAR_SYSTEM_LIBRARIES pthread dl m rt)

# A .mod file fits one compiler only, so the module is compiled in the project that uses it.
function(slar_add_fortran_target name library include_dir)
  set(module_dir "${CMAKE_CURRENT_BINARY_DIR}/slar_${name}_module")
  file(MAKE_DIRECTORY "${module_dir}")
  add_library(slar_${name} STATIC EXCLUDE_FROM_ALL "${include_dir}/slar.f90")
  set_target_properties(slar_${name} PROPERTIES
    Fortran_MODULE_DIRECTORY "${module_dir}" Fortran_FORMAT FREE POSITION_INDEPENDENT_CODE ON)
  target_include_directories(slar_${name} INTERFACE "${module_dir}")
  target_link_libraries(slar_${name} PUBLIC ${library})
  add_library(slar::${name} ALIAS slar_${name})
endfunction()

function(slar_add_targets library_dir include_dir)
  if(NOT TARGET slar::slar)
    add_library(slar::slar SHARED IMPORTED GLOBAL)
    set_target_properties(slar::slar PROPERTIES
      IMPORTED_LOCATION "${library_dir}/libslar.so.1"
      IMPORTED_SONAME libslar.so.1
      INTERFACE_INCLUDE_DIRECTORIES "${include_dir}")
    add_library(slar::static STATIC IMPORTED GLOBAL)
    set_target_properties(slar::static PROPERTIES
      IMPORTED_LOCATION "${library_dir}/libslar.a"
      INTERFACE_INCLUDE_DIRECTORIES "${include_dir}"
      INTERFACE_LINK_LIBRARIES "${SLAR_SYSTEM_LIBRARIES}")
  endif()
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET slar::fortran)
    slar_add_fortran_target(fortran slar::slar "${include_dir}")
    slar_add_fortran_target(fortran_static slar::static "${include_dir}")
  endif()
endfunction()
