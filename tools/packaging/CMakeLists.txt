# What `cmake --install` and the Debian package hold, but for the library.

set(root ${PROJECT_SOURCE_DIR})
set(made ${CMAKE_CURRENT_BINARY_DIR})
set(share ${CMAKE_INSTALL_DATADIR}/evenkeel)
add_custom_command(OUTPUT scenario.schema.json evenkeel.bash DEPENDS evenkeel
  COMMAND evenkeel schema > scenario.schema.json
  COMMAND evenkeel completion bash > evenkeel.bash)
add_custom_target(installables ALL DEPENDS scenario.schema.json evenkeel.bash)
add_dependencies(installables evenkeel_library)

install(TARGETS evenkeel)
install(FILES ${made}/scenario.schema.json ${root}/deploy/alerts.yaml DESTINATION ${share})
install(FILES ${made}/evenkeel.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME evenkeel)
install(DIRECTORY ${root}/proto/evenkeel DESTINATION ${share}/proto)
install(DIRECTORY ${root}/examples DESTINATION ${share} USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${root}/docs TYPE DOC)
install(FILES ${root}/README.md TYPE DOC)
install(FILES ${root}/LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY ${root}/deploy/systemd/ DESTINATION lib/systemd/system)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Evenkeel developers")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
# For programs that link the library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libabsl-dev, libdsdp-dev")
include(CPack)
