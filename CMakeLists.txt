cmake_minimum_required(VERSION 3.25)
project(evenkeel VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Agents with private costs share a total at least cost")

option(EVENKEEL_WERROR "Treat compiler warnings as errors" OFF)
option(EVENKEEL_TESTS "Build the tests and benchmarks" ON)

include(GNUInstallDirs)
include(tools/cmake/toolchain.cmake)
include(tools/cmake/sanitizers.cmake)
include(tools/cmake/dependencies.cmake)
include(tools/cmake/layers.cmake)
include(tools/cmake/embed.cmake)

# The layers, lowest first. A folder may include only what its target links.
add_subdirectory(proto)
evenkeel_layer(base solver/base LINKS absl::status absl::statusor absl::strings absl::str_format
                                      PkgConfig::utf8proc)
evenkeel_layer(solver solver EXCEPT solver/base solver/scenario solver/devices USES base
               LINKS absl::status absl::statusor absl::strings absl::str_format absl::span
                     absl::inlined_vector absl::flat_hash_map absl::flat_hash_set absl::int128
                     absl::time Eigen3::Eigen ${DSDP_LIBRARY} Threads::Threads)
if(EVENKEEL_SANITIZE)
  # Without this, its tests alone would take half an hour.
  target_compile_options(evenkeel_solver PRIVATE -O1)
endif()
evenkeel_layer(scenario solver/scenario USES solver proto)
evenkeel_layer(devices solver/devices USES scenario)
evenkeel_layer(formats formats USES devices LINKS yaml-cpp ZLIB::ZLIB pugixml::pugixml)
target_include_directories(evenkeel_formats PRIVATE ${PROJECT_SOURCE_DIR})

evenkeel_layer(machine runtime/machine USES solver proto)
evenkeel_layer(net runtime/net USES machine formats rpc
               LINKS gRPC::grpc++_reflection OpenSSL::SSL PkgConfig::httplib PkgConfig::prometheus)
target_compile_definitions(evenkeel_net PRIVATE EVENKEEL_VERSION="${PROJECT_VERSION}")
evenkeel_layer(storage runtime/storage USES machine LINKS SQLite::SQLite3 ZLIB::ZLIB)

evenkeel_layer(problems problems USES machine formats)

# A service is a layer of its own, so that the state machines beside it stay free of I/O.
evenkeel_layer(agent agent EXCEPT agent/service USES problems)
evenkeel_layer(agent_service agent/service USES agent net storage)
evenkeel_layer(coordinator coordinator EXCEPT coordinator/service coordinator/dashboard
               USES problems)
add_subdirectory(coordinator/dashboard)
evenkeel_layer(coordinator_service coordinator/service USES coordinator dashboard net storage)

evenkeel_layer(launch deploy/launch USES problems net storage)
evenkeel_layer(faults faults EXCEPT faults/sim faults/chaos USES agent coordinator)
evenkeel_layer(sim faults/sim USES faults)
evenkeel_layer(chaos faults/chaos USES faults launch storage)
add_subdirectory(cli)
add_subdirectory(sdk/cpp)
add_subdirectory(tools/packaging)

if(EVENKEEL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
