# An instrumented plugin cannot be loaded into an ordinary clang, so a sanitized build borrows the plugins
# of an ordinary one. The analysis still runs instrumented, because the command does it in its own process.
set(CAPSTATE_BORROWED_PLUGINS ${PROJECT_SOURCE_DIR}/build/lib/capstate
    CACHE PATH "The plugin folder of an ordinary build, for CAPSTATE_SANITIZE")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
file(CREATE_LINK ${CAPSTATE_BORROWED_PLUGINS} ${CAPSTATE_PLUGIN_DIR} SYMBOLIC)

add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g -O1 -UNDEBUG)
add_link_options(-fsanitize=address,undefined)

if(CAPSTATE_FUZZERS)
  if(NOT CMAKE_C_COMPILER_ID STREQUAL Clang)
    message(FATAL_ERROR "CAPSTATE_FUZZERS needs Clang: configure with CC=clang CXX=clang++")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
