find_package(Protobuf REQUIRED)

# Only messages are generated. daemon/rpc serves and calls the services from their descriptors.
set(generated)
foreach(name types control internal store upkeep)
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/gmpls/v1/${name})
  add_custom_command(
    OUTPUT ${stem}.pb.cc ${stem}.pb.h
    COMMAND protobuf::protoc -I . --cpp_out ${CMAKE_CURRENT_BINARY_DIR} gmpls/v1/${name}.proto
    DEPENDS gmpls/v1/${name}.proto
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  list(APPEND generated ${stem}.pb.cc)
endforeach()

# The daemons serve reflection themselves, and describe gRPC's health service with it.
find_path(GMPLS_STANDARD_PROTOS grpc/health/v1/health.proto PATHS /usr/share/grpc-proto REQUIRED)
foreach(name grpc/health/v1/health grpc/reflection/v1alpha/reflection)
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/${name})
  add_custom_command(
    OUTPUT ${stem}.pb.cc ${stem}.pb.h
    COMMAND protobuf::protoc -I ${GMPLS_STANDARD_PROTOS} --cpp_out ${CMAKE_CURRENT_BINARY_DIR} ${name}.proto)
  list(APPEND generated ${stem}.pb.cc)
endforeach()

add_library(gmpls_proto STATIC ${generated})
target_include_directories(gmpls_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(gmpls_proto PRIVATE -O1 -g0)
if(GMPLS_STATIC_GRPC)
  target_link_libraries(gmpls_proto PUBLIC -l:libprotobuf.a z)
else()
  target_link_libraries(gmpls_proto PUBLIC protobuf::libprotobuf)
endif()
