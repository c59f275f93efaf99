#include "daemon/api/reflection.h"

#include <set>

#include <google/protobuf/descriptor.pb.h>

#include "grpc/health/v1/health.pb.h"
#include "grpc/reflection/v1alpha/reflection.pb.h"

namespace gmpls::api {
namespace {

using google::protobuf::FileDescriptor;
using grpc::reflection::v1alpha::ServerReflectionRequest;
using grpc::reflection::v1alpha::ServerReflectionResponse;

void add_with_imports(const FileDescriptor& file, std::set<std::string>& seen, ServerReflectionResponse& response) {
  if (!seen.insert(file.name()).second) {
    return;
  }
  google::protobuf::FileDescriptorProto description;
  file.CopyTo(&description);
  response.mutable_file_descriptor_response()->add_file_descriptor_proto(description.SerializeAsString());
  for (int index = 0; index < file.dependency_count(); ++index) {
    add_with_imports(*file.dependency(index), seen, response);
  }
}

ServerReflectionResponse answer(const std::set<std::string>& services, const ServerReflectionRequest& request) {
  const auto& pool = *google::protobuf::DescriptorPool::generated_pool();
  ServerReflectionResponse response;
  response.set_valid_host(request.host());
  *response.mutable_original_request() = request;
  const FileDescriptor* file = request.has_file_by_filename()
                                   ? pool.FindFileByName(request.file_by_filename())
                                   : pool.FindFileContainingSymbol(request.file_containing_symbol());
  if (request.has_list_services()) {
    for (const std::string& name : services) {
      response.mutable_list_services_response()->add_service()->set_name(name);
    }
  } else if (file != nullptr) {
    std::set<std::string> seen;
    add_with_imports(*file, seen, response);
  } else if (pool.FindMessageTypeByName(request.all_extension_numbers_of_type()) != nullptr) {
    // No message of ours has extensions.
    response.mutable_all_extension_numbers_response()->set_base_type_name(request.all_extension_numbers_of_type());
  } else {
    response.mutable_error_response()->set_error_code(static_cast<int>(rpc::Code::not_found));
    response.mutable_error_response()->set_error_message("there is no such file or symbol");
  }
  return response;
}

}  // namespace

void serve_reflection(rpc::Service& service) {
  std::set<std::string> services{grpc::health::v1::HealthCheckRequest::descriptor()->file()->service(0)->full_name(),
                                 ServerReflectionRequest::descriptor()->file()->service(0)->full_name()};
  for (const std::string& method : service.methods()) {
    services.insert(method.substr(1, method.rfind('/') - 1));
  }
  // The two versions are the same on the wire.
  for (const std::string version : {"v1alpha", "v1"}) {
    service.add_stream(
        "/grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo", rpc::Service::Access::anyone,
        [services](const rpc::StreamPtr& call) {
          call->on_message = [services, call](std::string_view bytes) {
            rpc::guarded(*call, [&] {
              call->write_or_cut_off(answer(services, rpc::parse<ServerReflectionRequest>(bytes)).SerializeAsString());
            });
          };
          call->on_half_close = [call] { call->close({}); };
        });
  }
}

}  // namespace gmpls::api
