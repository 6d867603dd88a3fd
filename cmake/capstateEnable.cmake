# What find_package(capstate) and FetchContent both provide. The includer defines capstate::capstate, and sets
# capstate_prefix to the folder that holds lib/capstate/.
#
#   capstate_enable(TARGET [FATAL] [POSSIBLE] [STRICT] [PLUGIN] [MODELS file...] [OPTIONS option...])
#
# Puts <capstate.h> on the target's include path, and checks its C files as one program whenever it is built,
# whichever compiler builds it. docs/ci.md describes the options.
include("${CMAKE_CURRENT_LIST_DIR}/capstateLibraries.cmake")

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
  elseif(arg_PLUGIN AND arg_FATAL)
    message(FATAL_ERROR "capstate_enable: PLUGIN does not take FATAL; use -Werror")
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
    _capstate_add_project_settings("${arg_OPTIONS}" settings)
    _capstate_load_plugin(${target} "${settings}")
  else()
    list(TRANSFORM settings PREPEND "--")
    list(APPEND settings ${arg_OPTIONS})
    _capstate_check_after_build(${target} ${arg_FATAL} "${settings}" "${models}")
  endif()
endfunction()

function(_capstate_add_project_settings options list)
  if(options MATCHES "^--baseline[;=]([^;]+)$")
    get_filename_component(baseline "${CMAKE_MATCH_1}" ABSOLUTE BASE_DIR "${PROJECT_SOURCE_DIR}")
    list(APPEND ${list} "baseline=${baseline}")
  elseif(options)
    message(FATAL_ERROR "capstate_enable: with PLUGIN, OPTIONS takes only '--baseline FILE'")
  endif()
  # A compile cannot depend on a configuration that is not there yet, so its arrival changes a flag.
  file(GLOB configuration CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/.capstate.y*ml")
  if(configuration)
    list(APPEND ${list} "project=${PROJECT_SOURCE_DIR}")
  else()
    list(APPEND ${list} "project=${PROJECT_SOURCE_DIR}/.")
  endif()
  set(${list} "${${list}}" PARENT_SCOPE)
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
  # In its other modes, ccache would not see a clause, a comment or a model change.
  get_property(launcher TARGET ${target} PROPERTY C_COMPILER_LAUNCHER)
  set_property(TARGET ${target} PROPERTY C_COMPILER_LAUNCHER env CCACHE_DEPEND=1 ${launcher})
endfunction()

function(_capstate_check_after_build target fatal options models)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS ON)
  # The target may get more sources later, so its settings are written when the build is generated.
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.capstate")
  _capstate_sources_line(files ${target} own_sources)
  cmake_language(EVAL CODE
    "cmake_language(DEFER DIRECTORY [==[${CMAKE_SOURCE_DIR}]==] CALL _capstate_find_libraries ${target})")
  file(GENERATE OUTPUT "${folder}/check-$<CONFIG>.cmake" CONTENT "
include([==[${CMAKE_CURRENT_FUNCTION_LIST_DIR}/capstateCheck.cmake]==])
${own_sources}
$<GENEX_EVAL:$<TARGET_PROPERTY:${target},CAPSTATE_LIBRARIES>>
run_check([==[$<TARGET_FILE:capstate::capstate>]==] [==[-p;${CMAKE_BINARY_DIR};--db;${folder}/cache.db;${options}]==]
  ${fatal} \"\${files}\" \"\${library_files}\")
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
