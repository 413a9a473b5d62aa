cmake_minimum_required(VERSION 3.25)
project(evenkeel VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Agents with private costs share a total at least cost")

option(EVENKEEL_WERROR "Treat compiler warnings as errors" OFF)
option(EVENKEEL_TESTS "Build the tests and benchmarks" ON)

include(GNUInstallDirs)
include(cmake/toolchain.cmake)
include(cmake/sanitizers.cmake)
include(cmake/dependencies.cmake)
include(cmake/layers.cmake)
include(cmake/embed.cmake)

# The layers, lowest first. A folder may include only what its target links.
add_subdirectory(proto)
evenkeel_layer(core LINKS absl::status absl::statusor absl::strings absl::str_format absl::span
                          absl::inlined_vector absl::flat_hash_map absl::flat_hash_set absl::int128
                          absl::time Eigen3::Eigen ${DSDP_LIBRARY} Threads::Threads)
if(EVENKEEL_SANITIZE)
  # Without this, its tests alone would take half an hour.
  target_compile_options(evenkeel_core PRIVATE -O1)
endif()
evenkeel_layer(formats USES core proto LINKS yaml-cpp ZLIB::ZLIB pugixml::pugixml
                                              PkgConfig::utf8proc)
evenkeel_layer(wire USES core proto)
evenkeel_layer(net USES wire formats rpc LINKS gRPC::grpc++_reflection OpenSSL::SSL
                                               PkgConfig::httplib PkgConfig::prometheus)
target_compile_definitions(evenkeel_net PRIVATE EVENKEEL_VERSION="${PROJECT_VERSION}")
evenkeel_layer(storage USES wire LINKS SQLite::SQLite3 ZLIB::ZLIB)
add_subdirectory(dashboard)
evenkeel_layer(team USES wire formats)
evenkeel_layer(agent USES team)
evenkeel_layer(agent/service USES agent net storage)
evenkeel_layer(coordinator USES team)
evenkeel_layer(coordinator/service USES coordinator dashboard net storage)
evenkeel_layer(sim USES agent coordinator)
evenkeel_layer(launch USES team net storage)
evenkeel_layer(chaos USES launch sim storage)
add_subdirectory(cli)
add_subdirectory(library)
add_subdirectory(packaging)

if(EVENKEEL_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
