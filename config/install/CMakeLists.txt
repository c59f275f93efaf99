# What `cmake --install` and the Debian package hold, beside the plug-in headers.
set(root ${PROJECT_SOURCE_DIR})
install(TARGETS gmplsctl gmplsd gmpls-switch gmpls-pce DESTINATION bin)
install(DIRECTORY ${root}/proto/gmpls DESTINATION share/gmpls/proto)
install(DIRECTORY ${root}/config/networks ${root}/config/client ${root}/config/container ${root}/config/linux
        DESTINATION share/gmpls/examples
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${root}/plugins/example/ DESTINATION share/gmpls/examples)
install(FILES ${root}/config/node.yaml ${root}/config/pce.yaml ${root}/systemd/traffic.conf ${root}/systemd/linux.conf
        DESTINATION share/gmpls/examples)
install(DIRECTORY ${root}/docs DESTINATION share/doc/gmplsd)
install(FILES ${root}/README.md copyright DESTINATION share/doc/gmplsd)
install(DIRECTORY ${root}/systemd/ DESTINATION lib/systemd/system FILES_MATCHING PATTERN *.service)
install(FILES ${root}/systemd/gmpls.sysusers DESTINATION lib/sysusers.d RENAME gmpls.conf)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(gmpls-config-version.cmake COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(FILES gmpls-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/gmpls-config-version.cmake DESTINATION share/cmake/gmpls
        COMPONENT headers)

install(CODE "execute_process(COMMAND python3 [[${CMAKE_CURRENT_SOURCE_DIR}/manuals.py]] [[${PROJECT_BINARY_DIR}/bin]]
                              [[${CMAKE_CURRENT_BINARY_DIR}/share]] COMMAND_ERROR_IS_FATAL ANY)")
install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/share/ DESTINATION share)

set(CPACK_GENERATOR DEB)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_SOURCE_DIR}/package.cmake)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian_layout.cmake)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "GMPLS control plane for networks where labels are scarce")
set(CPACK_PACKAGE_DESCRIPTION "An RSVP-TE daemon, a path computation element, a simulated optical label
switch, and a command line that plans networks and runs labs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, iproute2, procps")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "podman, runc, iputils-ping, libboost-dev, libexpected-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/postinst ${CMAKE_CURRENT_SOURCE_DIR}/prerm
    ${CMAKE_CURRENT_SOURCE_DIR}/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
