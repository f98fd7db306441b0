# The target slar_library: runs cargo and leaves the libraries, as they are installed, in slar_library_dir.
set(slar_library_dir "${PROJECT_BINARY_DIR}/lib")
file(MAKE_DIRECTORY "${slar_library_dir}")

if(SLAR_PREBUILT_DIR)
  set(slar_cargo_output "${SLAR_PREBUILT_DIR}")
  add_custom_target(slar_cargo)
else()
  find_program(SLAR_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
  if(NOT SLAR_CARGO)
    message(FATAL_ERROR "slar: cargo was not found. Install Rust, or use the binary archive (docs/install.md).")
  endif()
  set(slar_cargo_output "${SLAR_CARGO_TARGET_DIR}/release")
  # Always run, since cargo knows best what is stale. The libraries are not BYPRODUCTS, because "clean"
  # must leave a shared target folder alone. Make's job server is not handed on, so cargo must not seek it.
  add_custom_target(slar_cargo
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS
            "${SLAR_CARGO}" build --release --locked --package slar --target-dir "${SLAR_CARGO_TARGET_DIR}"
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
endif()

add_custom_target(slar_library ALL
  COMMAND sh "${PROJECT_SOURCE_DIR}/scripts/stage-libraries.sh" "${slar_cargo_output}" "${slar_library_dir}"
  BYPRODUCTS "${slar_library_dir}/libslar.so.1" "${slar_library_dir}/libslar.a"
  VERBATIM)
add_dependencies(slar_library slar_cargo)
