# What find_package(evenkeel) gives: one archive with the mathematics in it, and one header.

add_library(evenkeel_library STATIC solver.cc tangents.cc $<TARGET_OBJECTS:evenkeel_solver>)
add_library(evenkeel::evenkeel ALIAS evenkeel_library)
set_target_properties(evenkeel_library PROPERTIES OUTPUT_NAME evenkeel EXPORT_NAME evenkeel)
target_compile_options(evenkeel_library PRIVATE ${EVENKEEL_WARNINGS})
target_compile_features(evenkeel_library PUBLIC cxx_std_20)
target_include_directories(evenkeel_library PRIVATE ${PROJECT_SOURCE_DIR} PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
get_target_property(libraries evenkeel_solver LINK_LIBRARIES)
# Eigen is all headers, and so is what the mathematics uses of solver/base.
list(REMOVE_ITEM libraries Eigen3::Eigen evenkeel_base)
target_link_libraries(evenkeel_library PRIVATE ${libraries})

include(CMakePackageConfigHelpers)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/evenkeel)
write_basic_package_version_file(evenkeel-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS evenkeel_library EXPORT evenkeel-targets)
install(EXPORT evenkeel-targets NAMESPACE evenkeel:: DESTINATION ${config})
install(FILES evenkeel-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/evenkeel-config-version.cmake
        DESTINATION ${config})
install(DIRECTORY include/ TYPE INCLUDE)
