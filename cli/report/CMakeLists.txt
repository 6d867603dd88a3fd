# The HTML report's style sheet and script become the C strings page_css and page_js.
set(page_source "")
foreach(kind css js)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.${kind})
  file(READ page.${kind} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND page_source "const char page_${kind}[] = {${bytes}0};\n")
endforeach()
file(CONFIGURE OUTPUT page.c CONTENT "${page_source}")

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(capstate_report STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/page.c)
target_link_libraries(capstate_report PUBLIC capstate_support)
