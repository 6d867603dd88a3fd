cmake_minimum_required(VERSION 3.21)
project(capstate VERSION 0.1.0 DESCRIPTION "A typestate checker for C" LANGUAGES C CXX)

option(CAPSTATE_TESTS "Build the tests, if cmocka is installed" ${PROJECT_IS_TOP_LEVEL})
option(CAPSTATE_WERROR "Make compiler warnings errors" OFF)
option(CAPSTATE_SANITIZE "Build the C code with ASan and UBSan" OFF)
option(CAPSTATE_FUZZERS "Build the libFuzzer targets (needs Clang and CAPSTATE_SANITIZE)" OFF)

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra $<$<BOOL:${CAPSTATE_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE CAPSTATE_VERSION="${PROJECT_VERSION}")

# The build tree mirrors an installed one, except that the command is at its top and not in bin/.
set(CAPSTATE_PLUGIN_DIR ${PROJECT_BINARY_DIR}/lib/capstate)
set(CAPSTATE_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)

if(CAPSTATE_SANITIZE)
  include(cmake/Sanitize.cmake)
endif()

foreach(part annotations analysis plugin cli/report cli)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt AND NOT (part STREQUAL plugin AND CAPSTATE_SANITIZE))
    add_subdirectory(${part})
  endif()
endforeach()

if(CAPSTATE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
