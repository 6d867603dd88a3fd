# Included after capstate_analysis is defined: compiles the .caps files of this folder into it.
# Run as a script, with OUTPUT set: writes the C file that holds them.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  file(GLOB capstate_models CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/*.caps")
  set(capstate_embedded "${CMAKE_CURRENT_BINARY_DIR}/builtin_text.c")
  add_custom_command(
    OUTPUT "${capstate_embedded}"
    COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${capstate_embedded}" -P "${CMAKE_CURRENT_LIST_FILE}"
    DEPENDS ${capstate_models} "${CMAKE_CURRENT_LIST_FILE}"
    COMMENT "Embedding the built-in models"
    VERBATIM)
  target_sources(capstate_analysis PRIVATE "${capstate_embedded}")
  return()
endif()

file(GLOB models "${CMAKE_CURRENT_LIST_DIR}/*.caps")
set(text "")
foreach(model IN LISTS models)
  file(READ "${model}" content)
  string(APPEND text "${content}\n")
endforeach()
string(REGEX REPLACE " *//[^\n]*" "" text "${text}")
string(REGEX REPLACE "\r?\n +" " " text "${text}") # one entry a line, which is what the index expects
string(SHA256 digest "${text}")
string(SUBSTRING "${digest}" 0 16 digest)
string(REPLACE "\\" "\\\\" text "${text}")
string(REPLACE "\"" "\\\"" text "${text}")
string(REPLACE "?" "\\?" text "${text}")
string(REGEX REPLACE "[\r\n]+" "\\\\n\"\n    \"" text "${text}")
file(WRITE "${OUTPUT}" "// Generated from annotations/*.caps.
#pragma GCC diagnostic ignored \"-Woverlength-strings\"
const unsigned long long builtin_digest = 0x${digest}U;
const char builtin_text[] =
    \"${text}\";
")
