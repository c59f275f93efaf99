#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>

#include "daemon/rpc/call.h"

namespace gmpls::rpc {
namespace {

class ClientCall : public Call {
 public:
  ClientCall(Transport::Core& core, std::shared_ptr<Channel> channel) : Call(core), channel_(std::move(channel)) {}

  void start(grpc::GenericStub& stub, const std::string& method) {
    stream_ = stub.PrepareCall(&context_, method, core().queue.get());
    stream_->StartCall(when_done([this](bool ok) { ok ? begin() : reads_ended(); }));
  }
  void abort(Status status) override {
    drop_later(std::move(status));
    cancel();
  }

 private:
  void start_read(grpc::ByteBuffer* buffer, Completion* tag) override { stream_->Read(buffer, tag); }
  void start_write(const grpc::ByteBuffer& buffer, Completion* tag) override { stream_->Write(buffer, tag); }
  void start_close(const Status& /*status*/) override {
    stream_->WritesDone(when_done([](bool) {}));
  }
  void reads_ended() override {
    stream_->Finish(
        &status_, when_done([this](bool) { end({static_cast<Code>(status_.error_code()), status_.error_message()}); }));
  }
  void cancel() override { context_.TryCancel(); }

  std::shared_ptr<Channel> channel_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream_;
  grpc::Status status_;
};

class GrpcChannel : public Channel, public std::enable_shared_from_this<GrpcChannel> {
 public:
  GrpcChannel(Transport::Core& core, const std::string& address, const Security& security)
      : core_(core), stub_(make_channel(address, security)) {}

  StreamPtr open(const std::string& method) override {
    const auto call = std::make_shared<ClientCall>(core_, shared_from_this());
    call->start(stub_, method);
    return call;
  }

 private:
  std::shared_ptr<grpc::Channel> make_channel(const std::string& address, const Security& security) {
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(max_message_size);
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
    if (const auto path = socket_path(address)) {
      return grpc::CreateCustomChannel("unix:" + socket_.emplace(*path).path, grpc::InsecureChannelCredentials(),
                                       arguments);
    }
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, keepalive_ms);
    arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    if (!security.tls) {
      return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
    }
    const Tls& tls = *security.tls;
    const bool own = !tls.certificate.empty();
    return grpc::CreateCustomChannel(
        address,
        grpc::SslCredentials({read_pem(tls.ca), own ? read_pem(tls.key) : "", own ? read_pem(tls.certificate) : ""}),
        arguments);
  }

  Transport::Core& core_;
  std::optional<ShortPath> socket_;
  grpc::GenericStub stub_;
};

}  // namespace

std::shared_ptr<Channel> Transport::connect(const std::string& address, const Security& security) {
  check_address(address, security);
  return std::make_shared<GrpcChannel>(*core_, address, security);
}

}  // namespace gmpls::rpc
