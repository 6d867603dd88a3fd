add_subdirectory(support)
add_subdirectory(report)

find_package(PkgConfig REQUIRED)
pkg_check_modules(CAPSTATE_YAML REQUIRED IMPORTED_TARGET yaml-0.1)

# libclang is loaded at run time, so only its header is needed here. The path is the first one tried then.
file(GLOB llvm_prefixes /usr/lib/llvm-* /usr/lib/llvm/* /usr/lib64/llvm*)
find_path(CAPSTATE_LIBCLANG_INCLUDE clang-c/CXCompilationDatabase.h PATHS ${llvm_prefixes} PATH_SUFFIXES include
          REQUIRED)
find_library(CAPSTATE_LIBCLANG NAMES libclang.so.1 clang HINTS ${CAPSTATE_LIBCLANG_INCLUDE}/../lib REQUIRED)
set_source_files_properties(compiler/libclang.c
                            PROPERTIES COMPILE_DEFINITIONS CAPSTATE_LIBCLANG="${CAPSTATE_LIBCLANG}")

file(GLOB sources CONFIGURE_DEPENDS compiler/*.c project/*.c driver/*.c commands/*.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(capstate_cli STATIC ${sources})
target_include_directories(capstate_cli SYSTEM PRIVATE ${CAPSTATE_LIBCLANG_INCLUDE})
target_link_libraries(capstate_cli PUBLIC capstate_report capstate_analysis PRIVATE PkgConfig::CAPSTATE_YAML
                      ${CMAKE_DL_LIBS})

add_executable(capstate commands/main.c)
target_link_libraries(capstate PRIVATE capstate_cli)
set_target_properties(capstate PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(TARGET capstate_plugins)
  add_dependencies(capstate capstate_plugins)
endif()
