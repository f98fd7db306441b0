# A user's project in one language. It fetches slar if REPOSITORY is set, and otherwise finds an installed copy,
# through pkg-config if PKG_CONFIG is set.
cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES ${LANGUAGE})

if(REPOSITORY)
  include(FetchContent)
  # Cargo goes by file times, so back-dated sources spare the test a second build of the library.
  FetchContent_Declare(slar GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main
                       PATCH_COMMAND find . -exec touch -h -t 200001010000 {} +)
  FetchContent_MakeAvailable(slar)
elseif(PKG_CONFIG)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(shared REQUIRED IMPORTED_TARGET GLOBAL slar)
  pkg_check_modules(static REQUIRED IMPORTED_TARGET GLOBAL slar-static)
  add_library(slar::slar ALIAS PkgConfig::shared)
  add_library(slar::static ALIAS PkgConfig::static)
else()
  find_package(slar ${VERSION} REQUIRED)
  find_package(slar REQUIRED)
endif()

get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
list(REMOVE_ITEM languages NONE ${LANGUAGE})
if(languages)
  message(FATAL_ERROR "slar enabled ${languages}")
endif()

enable_testing()
function(add_program name source library)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${library})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

if(LANGUAGE STREQUAL C)
  add_program(shared main.c slar::slar)
  add_program(static main.c slar::static)
else()
  add_program(shared main.f90 slar::fortran)
  add_program(static main.f90 slar::fortran_static)
  add_program(legacy main.f slar::slar)
endif()
