file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(evenkeel ${sources})
target_include_directories(evenkeel PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(evenkeel PRIVATE ${EVENKEEL_WARNINGS})
target_compile_definitions(evenkeel PRIVATE EVENKEEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(evenkeel PRIVATE evenkeel_agent_service evenkeel_coordinator_service
                                       evenkeel_sim evenkeel_chaos CLI11::CLI11)
evenkeel_embed(evenkeel descriptors.h kDescriptors=${PROJECT_BINARY_DIR}/proto/scenario.descriptors)
add_dependencies(evenkeel_embedded evenkeel_descriptors)
