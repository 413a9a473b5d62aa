# Each source here is one benchmark program, built on request: `ninja bench_<name>`.
set(CMAKE_UNITY_BUILD OFF)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
  target_compile_options(bench_${name} PRIVATE ${EVENKEEL_WARNINGS})
  if(name STREQUAL rcd)
    target_link_libraries(bench_${name} PRIVATE evenkeel_solver)
  else()
    target_link_libraries(bench_${name} PRIVATE evenkeel_agent_service evenkeel_coordinator_service
                                                evenkeel_problem_files)
  endif()
endforeach()
