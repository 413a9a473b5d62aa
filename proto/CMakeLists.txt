# evenkeel_proto holds the messages, and evenkeel_rpc the gRPC stubs, which cost far more to include.

# Generated sources reuse the names of their static variables.
set(CMAKE_UNITY_BUILD OFF)

file(GLOB protos CONFIGURE_DEPENDS evenkeel/v1/*.proto)
set(messages)
set(stubs)
foreach(proto ${protos})
  get_filename_component(name ${proto} NAME_WE)
  set(out ${CMAKE_CURRENT_BINARY_DIR}/evenkeel/v1/${name})
  set(made ${out}.pb.cc ${out}.pb.h)
  set(plugin)
  list(APPEND messages ${out}.pb.cc)
  file(STRINGS ${proto} services REGEX "^service ")
  if(services)
    list(APPEND made ${out}.grpc.pb.cc ${out}.grpc.pb.h)
    list(APPEND stubs ${out}.grpc.pb.cc)
    set(plugin --grpc_out=. --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  endif()
  add_custom_command(OUTPUT ${made} DEPENDS ${protos} VERBATIM
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=. ${plugin} ${proto})
endforeach()

add_library(evenkeel_proto STATIC ${messages})
target_include_directories(evenkeel_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(evenkeel_proto PUBLIC protobuf::libprotobuf)

add_library(evenkeel_rpc STATIC ${stubs})
target_link_libraries(evenkeel_rpc PUBLIC evenkeel_proto gRPC::grpc++)
# Stubs only forward to the library: more optimisation would cost time and gain none.
target_compile_options(evenkeel_rpc PRIVATE -O1)

# The generated sources alone, for linting without compiling.
add_custom_target(evenkeel_generated DEPENDS ${messages} ${stubs})

# With their comments, which the generated code drops. `evenkeel schema` is made from them.
add_custom_command(OUTPUT scenario.descriptors DEPENDS ${protos} VERBATIM
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --descriptor_set_out=scenario.descriptors
          --include_imports --include_source_info evenkeel/v1/scenario.proto)
add_custom_target(evenkeel_descriptors DEPENDS scenario.descriptors)
