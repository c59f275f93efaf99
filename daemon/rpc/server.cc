#include <fmt/core.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/security/server_credentials.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "daemon/rpc/call.h"

namespace gmpls::rpc {
namespace {

/// A caller with no TLS came by a Unix socket, by loopback, or by an address that is set to be insecure.
Identity identity_of(const grpc::ServerContext& context) {
  const auto facts = context.auth_context();
  const auto kinds = facts ? facts->FindPropertyValues("transport_security_type") : std::vector<grpc::string_ref>();
  if (kinds.empty() || kinds.front() == "insecure") {
    return {Identity::Role::full};
  }
  for (const grpc::string_ref& name : facts->FindPropertyValues("x509_subject_alternative_name")) {
    if (auto identity = parse_identity({name.data(), name.size()})) {
      return *identity;
    }
  }
  return {Identity::Role::none};
}

/// Takes every method as a stream in both directions, which on the wire is the same as any other kind.
class ServerCall : public Call {
 public:
  using Call::Call;

  static void await(Transport::Core& core) { std::make_shared<ServerCall>(core)->request(); }
  void abort(Status status) override {
    discard_writes();
    close(status);
    drop_later(std::move(status));
  }

 private:
  void request() {
    Completion* done = when_done([this](bool) { end({context_.IsCancelled() ? Code::cancelled : Code::ok}); });
    context_.AsyncNotifyWhenDone(done);
    Completion* started = when_done([this, done](bool ok) {
      if (!ok) {
        // gRPC never returns this tag for a call that did not start.
        --core().tags;
        delete done;
      } else if (!core().stopping) {
        await(core());
        accept(context_.method());
      }
    });
    core().service.RequestCall(&context_, &stream_, core().queue.get(), core().queue.get(), started);
  }
  void accept(const std::string& method) {
    started_ = true;
    if (is_open()) {
      caller = identity_of(context_);
      core().accept(method, shared_from_this());
      begin();
    }
  }

  void start_read(grpc::ByteBuffer* buffer, Completion* tag) override { stream_.Read(buffer, tag); }
  void start_write(const grpc::ByteBuffer& buffer, Completion* tag) override { stream_.Write(buffer, tag); }
  void start_close(const Status& status) override {
    // A status travels in headers, of which clients take only a few kB.
    stream_.Finish({static_cast<grpc::StatusCode>(status.code), status.message.substr(0, 2000)},
                   when_done([](bool) {}));
  }
  void reads_ended() override {
    if (on_half_close) {
      on_half_close();
    }
  }
  void cancel() override {
    if (started_) {
      context_.TryCancel();
    }
  }

  grpc::GenericServerContext context_;
  grpc::GenericServerAsyncReaderWriter stream_{&context_};
  bool started_ = false;
};

/// gRPC would unlink the socket of a daemon that is running.
bool is_in_use(const ShortPath& socket_file) {
  const Descriptor probe(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  sockaddr_un address{.sun_family = AF_UNIX};
  socket_file.path.copy(address.sun_path, sizeof address.sun_path - 1);
  return connect(probe.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

std::shared_ptr<grpc::ServerCredentials> credentials(const std::optional<Tls>& tls) {
  if (!tls) {
    return grpc::InsecureServerCredentials();
  }
  // A caller with no certificate gets as far as its call, so that it can be told why it is refused, and counted.
  grpc::SslServerCredentialsOptions options(GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = read_pem(tls->ca);
  options.pem_key_cert_pairs.push_back({read_pem(tls->key), read_pem(tls->certificate)});
  return grpc::SslServerCredentials(options);
}

}  // namespace

void Transport::listen(const std::vector<std::string>& addresses, const Security& security, Accept accept) {
  Core& core = *core_;
  core.accept = std::move(accept);
  grpc::ServerBuilder& builder = core.builder;
  std::string all;
  for (const std::string& address : addresses) {
    check_address(address, security);
    all += (all.empty() ? "" : ", ") + address;
    const auto path = socket_path(address);
    if (path && !core.sockets.emplace_back(*path).directory) {
      throw std::runtime_error(fmt::format("cannot listen on {}: its directory cannot be opened", address));
    }
    if (path && is_in_use(core.sockets.back())) {
      throw std::runtime_error(fmt::format("cannot listen on {}: another daemon is listening there", address));
    }
    builder.AddListeningPort(path ? "unix:" + core.sockets.back().path : address,
                             credentials(path ? std::nullopt : security.tls));
  }
  grpc::EnableDefaultHealthCheckService(true);
  builder.RegisterAsyncGenericService(&core.service);
  builder.SetMaxReceiveMessageSize(max_message_size);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, keepalive_ms / 2);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, keepalive_ms);
  core.server = builder.BuildAndStart();
  if (!core.server) {
    throw std::runtime_error(
        fmt::format("cannot listen on {}: an address is in use or not allowed, or a certificate is bad", all));
  }
  // Calls that arrive together are then taken in one turn of the loop.
  for (int waiting = 0; waiting < 8; ++waiting) {
    ServerCall::await(core);
  }
}

}  // namespace gmpls::rpc
