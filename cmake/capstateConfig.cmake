# find_package(capstate). This file is installed in PREFIX/lib/cmake/capstate, and PREFIX may be moved.
if(CMAKE_VERSION VERSION_LESS 3.20)
  set(capstate_FOUND FALSE)
  set(capstate_NOT_FOUND_MESSAGE "capstate needs CMake 3.20 or later")
  return()
endif()

if(NOT TARGET capstate::capstate)
  get_filename_component(capstate_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH) # /lib may be a link to /usr/lib
  get_filename_component(capstate_prefix "${capstate_prefix}/../../.." ABSOLUTE)
  add_executable(capstate::capstate IMPORTED GLOBAL)
  set_target_properties(capstate::capstate PROPERTIES IMPORTED_LOCATION "${capstate_prefix}/bin/capstate")
  include("${CMAKE_CURRENT_LIST_DIR}/capstateEnable.cmake")
  unset(capstate_prefix)
endif()
