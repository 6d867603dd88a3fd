cmake_minimum_required(VERSION 3.21)
project(capstate VERSION 0.1.0 DESCRIPTION "A typestate checker for C" LANGUAGES C CXX)

option(CAPSTATE_TESTS "Build the tests, if cmocka is installed" ${PROJECT_IS_TOP_LEVEL})
option(CAPSTATE_WERROR "Make compiler warnings errors" OFF)
option(CAPSTATE_SANITIZE "Build the C code with ASan and UBSan" OFF)
option(CAPSTATE_FUZZERS "Build the libFuzzer targets (needs Clang and CAPSTATE_SANITIZE)" OFF)

if(NOT PROJECT_IS_TOP_LEVEL)
  include(cmake/Embedded.cmake)
elseif(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
add_compile_options(-Wall -Wextra $<$<BOOL:${CAPSTATE_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE CAPSTATE_VERSION="${PROJECT_VERSION}")

# The build tree mirrors an installed one, except that the command is at its top and not in bin/.
set(CAPSTATE_PLUGIN_DIR ${PROJECT_BINARY_DIR}/lib/capstate)
set(CAPSTATE_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)

if(CAPSTATE_SANITIZE)
  include(cmake/Sanitize.cmake)
endif()

add_subdirectory(analysis)
if(NOT CAPSTATE_SANITIZE)
  add_subdirectory(plugin)
endif()
add_subdirectory(cli)
configure_file(annotations/capstate.h ${CAPSTATE_INCLUDE_DIR}/capstate.h COPYONLY)
# A folder of its own can go on an include path without the rest of /usr/include.
configure_file(annotations/capstate.h ${CAPSTATE_PLUGIN_DIR}/include/capstate.h COPYONLY)

# All that a user needs, without the tests.
get_property(CAPSTATE_PLUGINS GLOBAL PROPERTY CAPSTATE_PLUGIN_TARGETS)
add_custom_target(capstate_product)
add_dependencies(capstate_product capstate ${CAPSTATE_PLUGINS})

if(NOT PROJECT_IS_TOP_LEVEL)
  add_executable(capstate::capstate ALIAS capstate)
  set(capstate_prefix ${PROJECT_BINARY_DIR})
  include(cmake/capstateEnable.cmake)
elseif(NOT CAPSTATE_SANITIZE)
  include(cmake/Install.cmake)
endif()

if(CAPSTATE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
