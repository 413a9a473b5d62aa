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

# The layers, lowest first. A layer can include only the headers of those that it USES, directly or
# through others; see tools/cmake/layers.cmake.
add_subdirectory(proto)

# 1. Mathematics and models. `solver` knows no message, so that sdk/cpp can ship it alone.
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

# 2. The state machines, and the kinds of problem with their teams' workers and aggregators. They
# take events and return effects, which is what lets the simulator run them. Nothing up to here may
# touch a file or a socket: these layers do not see formats/, and the test `no_io` looks for such
# calls in their archives.
evenkeel_layer(machine runtime/machine USES solver proto)
set(problem_files problems/disk_files problems/read_input problems/team/team_input)
evenkeel_layer(problems problems EXCEPT ${problem_files} USES machine devices)
evenkeel_layer(agent agent EXCEPT agent/service USES problems)
evenkeel_layer(coordinator coordinator EXCEPT coordinator/service coordinator/dashboard
               USES problems)
set(EVENKEEL_LAYERS_WITHOUT_IO base solver scenario devices machine problems agent coordinator)

# 3. Files, sockets and stores. `formats` knows no kind of problem, and `problem_files` joins the
# two to read an input.
evenkeel_layer(formats formats USES devices LINKS yaml-cpp ZLIB::ZLIB pugixml::pugixml)
evenkeel_layer(problem_files ${problem_files} USES problems formats)
evenkeel_layer(os runtime/os USES base)
evenkeel_layer(net runtime/net USES machine os formats rpc
               LINKS gRPC::grpc++_reflection OpenSSL::SSL PkgConfig::httplib PkgConfig::prometheus)
target_compile_definitions(evenkeel_net PRIVATE EVENKEEL_VERSION="${PROJECT_VERSION}")
evenkeel_layer(storage runtime/storage USES machine os LINKS SQLite::SQLite3 ZLIB::ZLIB)

# 4. The services, which run the state machines in a process and carry out their effects.
evenkeel_layer(agent_service agent/service USES agent net storage)
add_subdirectory(coordinator/dashboard)
evenkeel_layer(coordinator_service coordinator/service USES coordinator dashboard net storage)

# 5. What starts whole clusters, and what breaks them: `sim` in a simulation, `chaos` for real.
evenkeel_layer(launch deploy/launch USES problem_files net storage)
evenkeel_layer(faults faults EXCEPT faults/sim faults/chaos USES agent coordinator problem_files)
evenkeel_layer(sim faults/sim USES faults)
evenkeel_layer(chaos faults/chaos USES faults launch storage)

# 6. The program, the installed library and the packages.
add_subdirectory(cli)
add_subdirectory(sdk/cpp)
add_subdirectory(tools/packaging)

if(EVENKEEL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
