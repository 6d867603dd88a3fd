find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(capstate_analysis STATIC ${sources})
target_include_directories(capstate_analysis PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(capstate_analysis PUBLIC Threads::Threads)
include(${PROJECT_SOURCE_DIR}/annotations/embed.cmake)
