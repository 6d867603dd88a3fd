find_package(Threads REQUIRED)
find_package(SQLite3 REQUIRED) # for its header: store/sqlite.c loads the library when a store is opened

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(capstate_analysis STATIC ${sources})
target_include_directories(capstate_analysis PUBLIC ${PROJECT_SOURCE_DIR} ${SQLite3_INCLUDE_DIRS})
target_link_libraries(capstate_analysis PUBLIC Threads::Threads ${CMAKE_DL_LIBS})

include(${PROJECT_SOURCE_DIR}/annotations/embed.cmake)
include(store/build_id.cmake)
