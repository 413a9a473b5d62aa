find_package(GTest CONFIG REQUIRED)

# One test program a folder, since linking is a large part of the build.
function(evenkeel_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_test ${sources})
  list(TRANSFORM ARGN PREPEND evenkeel_ OUTPUT_VARIABLE layers)
  target_link_libraries(${folder}_test PRIVATE ${layers} GTest::gmock GTest::gtest_main)
  target_include_directories(${folder}_test PRIVATE ${PROJECT_SOURCE_DIR})
  # Test code is compiled far more often than it runs.
  target_compile_options(${folder}_test PRIVATE ${EVENKEEL_WARNINGS} -O0)
  target_compile_definitions(${folder}_test PRIVATE EVENKEEL_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${folder} COMMAND ${folder}_test --gtest_brief=1)
endfunction()

evenkeel_tests(solver solver)
evenkeel_tests(formats problem_files)
evenkeel_tests(problems problem_files)
evenkeel_tests(dashboard dashboard problem_files)
evenkeel_tests(sdk library)
evenkeel_tests(protocol sim)
evenkeel_tests(storage storage)
evenkeel_tests(services agent_service coordinator_service chaos sim)
add_subdirectory(fuzz)
add_subdirectory(bench)

# The state machines, and all that they link, refer to no function for files or sockets.
set(check_no_io ${CMAKE_COMMAND} -E env NM=${CMAKE_NM} ${PROJECT_SOURCE_DIR}/tools/check-no-io)
list(TRANSFORM EVENKEEL_LAYERS_WITHOUT_IO REPLACE ".+" "$<TARGET_FILE:evenkeel_\\0>"
     OUTPUT_VARIABLE archives)
add_test(NAME no_io COMMAND ${check_no_io} ${archives})
# The same check has to find both in layers that do use them.
add_test(NAME no_io_finds_files COMMAND ${check_no_io} $<TARGET_FILE:evenkeel_formats>)
add_test(NAME no_io_finds_sockets COMMAND ${check_no_io} $<TARGET_FILE:evenkeel_net>)
set_tests_properties(no_io_finds_files PROPERTIES PASS_REGULAR_EXPRESSION "uses files: ")
set_tests_properties(no_io_finds_sockets PROPERTIES PASS_REGULAR_EXPRESSION "uses sockets: ")

# Built here so that it is linted. A test also builds it against an installed library.
add_executable(example_pumps ${PROJECT_SOURCE_DIR}/examples/cpp/pumps.cc)
target_link_libraries(example_pumps PRIVATE evenkeel::evenkeel)

# A test builds the one for itself, and the tsan preset the other. They are listed to be linted.
add_library(false_clock MODULE EXCLUDE_FROM_ALL false_clock.cc)
add_library(tsan_orderings OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tools/cmake/tsan_orderings.cc)
