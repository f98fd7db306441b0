include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(slar_package_dir "${PROJECT_BINARY_DIR}/package")
file(RELATIVE_PATH slar_library_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
file(RELATIVE_PATH slar_pc_to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" slar_pc_to_prefix "${slar_pc_to_prefix}")
file(RELATIVE_PATH slar_prefix_to_library "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH slar_prefix_to_include "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/slar-config.cmake.in "${slar_package_dir}/slar-config.cmake" @ONLY)
write_basic_package_version_file("${slar_package_dir}/slar-config-version.cmake" COMPATIBILITY SameMajorVersion)

list(TRANSFORM SLAR_SYSTEM_LIBRARIES PREPEND -l OUTPUT_VARIABLE slar_system_flags)
list(JOIN slar_system_flags " " slar_system_flags)
function(slar_write_pc slar_pc_name slar_pc_libs)
  configure_file(cmake/slar.pc.in "${slar_package_dir}/${slar_pc_name}.pc" @ONLY)
  install(FILES "${slar_package_dir}/${slar_pc_name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()
slar_write_pc(slar "-L\${libdir} -lslar")
# With both libraries in one folder, -lslar finds the shared one unless the whole program is static.
# So the archive has a second name: CMake's pkg_check_modules understands neither -l:libslar.a nor a path.
file(CREATE_LINK libslar.a "${slar_package_dir}/libslar-static.a" SYMBOLIC)
install(FILES "${slar_package_dir}/libslar-static.a" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
slar_write_pc(slar-static "-L\${libdir} -lslar-static ${slar_system_flags}")

install(PROGRAMS "${slar_library_dir}/libslar.so.1" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(FILES "${slar_library_dir}/libslar.so" "${slar_library_dir}/libslar.a" DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(FILES include/slar.h include/slar.f90 include/slar.inc DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES "${slar_package_dir}/slar-config.cmake" "${slar_package_dir}/slar-config-version.cmake"
              cmake/slar-targets.cmake
        DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/slar")
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/slar")
