# What find_package(capstate) and FetchContent both provide. The includer defines capstate::capstate, and sets
# capstate_prefix to the folder that holds lib/capstate/.
#
#   capstate_enable(TARGET [FATAL] [POSSIBLE] [STRICT] [PLUGIN] [MODELS file...] [OPTIONS option...])
#
# Puts <capstate.h> on the target's include path, and checks its C files as one program whenever it is built,
# whichever compiler builds it. docs/ci.md describes the options.
add_library(capstate::annotations INTERFACE IMPORTED GLOBAL)
set_target_properties(capstate::annotations PROPERTIES
  INTERFACE_INCLUDE_DIRECTORIES "${capstate_prefix}/lib/capstate/include"
  CAPSTATE_PLUGIN_DIR "${capstate_prefix}/lib/capstate")

function(capstate_enable target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "FATAL;POSSIBLE;STRICT;PLUGIN" "" "MODELS;OPTIONS")
  if(NOT TARGET ${target})
    message(FATAL_ERROR "capstate_enable: '${target}' is not a target")
  elseif(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "capstate_enable: unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif(arg_PLUGIN AND (arg_FATAL OR arg_OPTIONS))
    message(FATAL_ERROR "capstate_enable: PLUGIN takes neither FATAL (use -Werror) nor OPTIONS")
  endif()

  get_target_property(include capstate::annotations INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${include}>")
  if(TARGET capstate_product)
    add_dependencies(${target} capstate_product)
  endif()

  set(settings "")
  if(arg_POSSIBLE)
    list(APPEND settings possible)
  endif()
  if(arg_STRICT)
    list(APPEND settings strict)
  endif()
  set(models "")
  foreach(model IN LISTS arg_MODELS)
    get_filename_component(model "${model}" ABSOLUTE)
    list(APPEND models "${model}")
    list(APPEND settings "model=${model}")
  endforeach()
  if(arg_PLUGIN)
    _capstate_load_plugin(${target} "${settings}")
  else()
    list(TRANSFORM settings PREPEND "--")
    list(APPEND settings ${arg_OPTIONS})
    _capstate_check_after_build(${target} ${arg_FATAL} "${settings}" "${models}")
  endif()
endfunction()

function(_capstate_load_plugin target settings)
  string(REGEX MATCH "^[0-9]+" major "${CMAKE_C_COMPILER_VERSION}")
  get_target_property(folder capstate::annotations CAPSTATE_PLUGIN_DIR)
  set(plugin "${folder}/capstate-${major}.so")
  if(NOT CMAKE_C_COMPILER_ID MATCHES "^Clang$")
    message(FATAL_ERROR "capstate_enable: PLUGIN needs Clang, and the C compiler is ${CMAKE_C_COMPILER_ID}")
  elseif(NOT EXISTS "${plugin}" AND NOT TARGET capstate_plugin_${major})
    message(FATAL_ERROR "capstate_enable: there is no plugin for Clang ${major}; "
                        "build capstate with -DCAPSTATE_CLANGS=${CMAKE_C_COMPILER}")
  endif()
  list(TRANSFORM settings PREPEND "-fplugin-arg-capstate-")
  foreach(flag "-fplugin=${plugin}" ${settings})
    target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:C>:${flag}>")
  endforeach()
endfunction()

function(_capstate_check_after_build target fatal options models)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS ON)
  # The target may get more sources later, so its settings are written when the build is generated.
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.capstate")
  file(GENERATE OUTPUT "${folder}/check-$<CONFIG>.cmake" CONTENT "
set(command [==[$<TARGET_FILE:capstate::capstate>]==])
set(options [==[-p;${CMAKE_BINARY_DIR};--db;${folder}/cache.db;${options}]==])
set(sources [==[$<TARGET_GENEX_EVAL:${target},$<TARGET_PROPERTY:${target},SOURCES>>]==])
set(source_dir [==[$<TARGET_PROPERTY:${target},SOURCE_DIR>]==])
set(binary_dir [==[$<TARGET_PROPERTY:${target},BINARY_DIR>]==])
set(fatal ${fatal})
include([==[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/capstateCheck.cmake]==])
")
  set(step COMMAND "${CMAKE_COMMAND}" -P "${folder}/check-$<CONFIG>.cmake"
           WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" COMMENT "Checking ${target} with capstate" VERBATIM)

  get_target_property(type ${target} TYPE)
  get_target_property(home ${target} SOURCE_DIR)
  if(type MATCHES "EXECUTABLE|SHARED|MODULE" AND "${home}" STREQUAL "${CMAKE_CURRENT_SOURCE_DIR}")
    add_custom_command(TARGET ${target} POST_BUILD ${step})
    set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS "${folder}/check-$<CONFIG>.cmake" ${models})
  else() # there is no link step to follow, or it is out of this folder's reach
    add_custom_target(${target}_capstate ALL ${step})
    add_dependencies(${target}_capstate ${target})
  endif()
endfunction()
