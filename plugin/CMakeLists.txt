# A plugin works only in the major version of Clang that it was built for, so there is one for each compiler.
set(CAPSTATE_CLANGS "" CACHE STRING "The compilers to build plugins for, such as clang-14;clang-22 (default: clang)")

add_library(capstate_plugin_support OBJECT support/crash_guard.c support/heap_tracker.c action/project_settings.c)
target_include_directories(capstate_plugin_support PRIVATE ${PROJECT_SOURCE_DIR})
add_custom_target(capstate_plugins)
file(GLOB sources CONFIGURE_DEPENDS */*.cpp)

function(add_plugin major headers)
  # One translation unit, since Clang's headers take far longer to compile than our code does.
  set(code capstate_plugin_code_${major})
  add_library(${code} OBJECT ${sources})
  set_target_properties(${code} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${code} PRIVATE ${PROJECT_SOURCE_DIR})
  target_include_directories(${code} SYSTEM PRIVATE ${headers})
  target_compile_definitions(${code} PRIVATE NDEBUG)
  # GCC finds a null 'this' in Clang's inline functions, on a path that is never taken.
  target_compile_options(${code} PRIVATE -fno-rtti -fno-exceptions -fno-semantic-interposition
                         $<$<CONFIG:Release>:-O2> $<$<CXX_COMPILER_ID:GNU>:-Wno-nonnull>)

  # action/plugin.cpp says why the references are weak.
  set(weakened ${CMAKE_CURRENT_BINARY_DIR}/weakened-${major}.o)
  add_custom_command(
    OUTPUT ${weakened}
    COMMAND ${CMAKE_OBJCOPY} --wildcard --weaken-symbol=_Z*5clang* --weaken-symbol=_Z*4llvm*
            $<TARGET_OBJECTS:${code}> ${weakened}
    DEPENDS ${code} $<TARGET_OBJECTS:${code}>
    VERBATIM)

  # Clang's libraries are not linked: the compiler that loads the plugin has them.
  set(plugin capstate_plugin_${major})
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  add_library(${plugin} MODULE ${weakened})
  set_target_properties(${plugin} PROPERTIES PREFIX "" OUTPUT_NAME capstate-${major} LINKER_LANGUAGE CXX
                        LIBRARY_OUTPUT_DIRECTORY ${CAPSTATE_PLUGIN_DIR} LINK_DEPENDS ${exports})
  target_link_libraries(${plugin} PRIVATE capstate_plugin_support capstate_cli)
  target_link_options(${plugin} PRIVATE LINKER:--version-script=${exports} LINKER:-z,lazy
                      LINKER:--wrap=_Exit,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
  add_dependencies(capstate_plugins ${plugin})
  set_property(GLOBAL APPEND PROPERTY CAPSTATE_PLUGIN_TARGETS ${plugin})
endfunction()

function(add_plugin_for names)
  find_program(compiler NAMES ${names} NO_CACHE)
  if(NOT compiler)
    list(GET names 0 name)
    message(FATAL_ERROR "Cannot find '${name}' to build the plugin for. Install it, or set CAPSTATE_CLANGS.")
  endif()
  execute_process(COMMAND ${compiler} -dumpversion OUTPUT_VARIABLE version)
  string(REGEX MATCH "^[0-9]+" major "${version}")
  if(NOT major OR major LESS 14)
    message(FATAL_ERROR "The plugin needs Clang 14 or later, and '${compiler}' is version '${version}'.")
  endif()
  file(REAL_PATH ${compiler} real)
  get_filename_component(prefix ${real}/../.. ABSOLUTE)
  # A wrapper such as ccache hides where the compiler is, but its resource directory does not.
  execute_process(COMMAND ${compiler} -print-resource-dir OUTPUT_VARIABLE resources OUTPUT_STRIP_TRAILING_WHITESPACE)
  foreach(candidate ${prefix}/include ${resources}/../../../include)
    get_filename_component(headers ${candidate} ABSOLUTE)
    if(EXISTS ${headers}/clang/AST/ASTConsumer.h AND EXISTS ${headers}/llvm/ADT/StringRef.h)
      if(NOT TARGET capstate_plugin_${major})
        add_plugin(${major} ${headers})
      endif()
      return()
    endif()
  endforeach()
  message(FATAL_ERROR "The headers of '${compiler}' are missing. "
                      "On Debian, install libclang-${major}-dev and llvm-${major}-dev.")
endfunction()

if(NOT CAPSTATE_CLANGS)
  set(names clang)
  foreach(major RANGE 30 14 -1)
    list(APPEND names clang-${major})
  endforeach()
  add_plugin_for("${names}")
endif()
foreach(name ${CAPSTATE_CLANGS})
  add_plugin_for(${name})
endforeach()
