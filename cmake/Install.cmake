# The command finds its plugins and its header from its own place, so the folders' names are fixed and the
# tree may be moved.
include(CMakePackageConfigHelpers)

install(TARGETS capstate RUNTIME DESTINATION bin)
install(TARGETS ${CAPSTATE_PLUGINS} LIBRARY DESTINATION lib/capstate)
install(FILES annotations/capstate.h DESTINATION include)
install(FILES annotations/capstate.h DESTINATION lib/capstate/include)

write_basic_package_version_file(capstateConfigVersion.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/capstateConfig.cmake cmake/capstateEnable.cmake cmake/capstateCheck.cmake
              cmake/capstateLibraries.cmake ${PROJECT_BINARY_DIR}/capstateConfigVersion.cmake
        DESTINATION lib/cmake/capstate)

configure_file(packaging/capstate.1 capstate.1 @ONLY)
add_custom_command(OUTPUT capstate.1.gz COMMAND gzip -9nkf capstate.1 DEPENDS ${PROJECT_BINARY_DIR}/capstate.1)
add_custom_target(capstate_manual ALL DEPENDS capstate.1.gz)
add_dependencies(capstate_product capstate_manual)
install(FILES ${PROJECT_BINARY_DIR}/capstate.1.gz DESTINATION share/man/man1)
install(FILES packaging/capstate.bash DESTINATION share/bash-completion/completions RENAME capstate)
install(FILES LICENSE DESTINATION share/doc/capstate RENAME copyright)
install(FILES README.md DESTINATION share/doc/capstate OPTIONAL)
install(DIRECTORY docs DESTINATION share/doc/capstate)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The capstate authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "typestate checker for C")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "capstate finds uses after release, double releases, wrong states and leaks
across the files of a C program. It knows the C library and POSIX, and learns
other interfaces from their code or from a few annotations.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# dpkg-shlibdeps sees neither the programs that the command runs nor the libraries that it loads on demand.
list(TRANSFORM CAPSTATE_PLUGINS REPLACE "^capstate_plugin_" "clang-" OUTPUT_VARIABLE clangs)
list(JOIN clangs " | " any_clang)
string(REPLACE "clang-" "libclang1-" any_libclang "${any_clang}")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${any_clang}, ${any_libclang}, bear, libsqlite3-0")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "clang, git, graphviz")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "pre-commit")
include(CPack)
