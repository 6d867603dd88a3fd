find_library(JANSSON_LIBRARY jansson REQUIRED)
find_path(JANSSON_INCLUDE_DIR jansson.h REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(capstate_support STATIC ${sources})
target_include_directories(capstate_support PUBLIC ${JANSSON_INCLUDE_DIR})
target_link_libraries(capstate_support PUBLIC capstate_analysis ${JANSSON_LIBRARY})
