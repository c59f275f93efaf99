#include <grpc/grpc_security.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/security/server_credentials.h>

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
  void review(const Credentials& credentials, bool /*renewed*/) override {
    if (const auto fault = chain_.empty() || !is_open() ? std::nullopt : credentials.distrust(chain_)) {
      abort({Code::unauthenticated, "the client's certificate " + *fault});
    }
  }

 private:
  void identify() {
    caller = identity_of(context_);
    chain_ = peer_chain(context_.auth_context().get());
    if (chain_.empty()) {
      return;
    }
    // A connection may be older than the list of those who are revoked.
    if (const auto fault = core().credentials.load()->distrust(chain_)) {
      caller = {Identity::Role::none, "", "the certificate of " + to_uri(caller) + " " + *fault};
    } else if (caller.role == Identity::Role::node) {
      node_expiry = expiry_of(chain_);
    }
  }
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
      identify();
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
  /// The caller's.
  std::string chain_;
  bool started_ = false;
};

/// Gives each handshake the latest certificates. Only gRPC's C interface can do that at a moment of our choosing.
class RenewableTls : public grpc::ServerCredentials {
 public:
  explicit RenewableTls(const Transport::Core::SharedCredentials& latest) : latest_(latest) {}
  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    // A caller with no certificate gets as far as its call, so that it can be told why it is refused, and counted.
    grpc_server_credentials* credentials =
        grpc_ssl_server_credentials_create_with_options(grpc_ssl_server_credentials_create_options_using_config_fetcher(
            GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY, fetch, this));
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  static grpc_ssl_certificate_config_reload_status fetch(void* data, grpc_ssl_server_certificate_config** config) {
    auto& self = *static_cast<RenewableTls*>(data);
    const auto latest = self.latest_.load();
    if (self.given_.exchange(latest) == latest) {
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    }
    const grpc_ssl_pem_key_cert_pair pair{latest->key().c_str(), latest->certificate().c_str()};
    *config = grpc_ssl_server_certificate_config_create(latest->authority().c_str(), &pair, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  const Transport::Core::SharedCredentials& latest_;
  Transport::Core::SharedCredentials given_;
};

Listener::Handler hand_over_to(grpc::ServerBuilder& builder, std::shared_ptr<grpc::ServerCredentials> credentials) {
  using Acceptor = grpc::experimental::ExternalConnectionAcceptor;
  const std::shared_ptr<Acceptor> acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, std::move(credentials));
  return [acceptor](int listening, Descriptor connection) {
    Acceptor::NewConnectionParameters parameters;
    parameters.listener_fd = listening;
    parameters.fd = connection.release();
    acceptor->HandleNewConnection(&parameters);
  };
}

}  // namespace

void Transport::listen(const std::vector<std::string>& addresses, const Security& security, Accept accept) {
  Core& core = *core_;
  core.accept = std::move(accept);
  grpc::ServerBuilder& builder = core.builder;
  Listener& listener = core.listener.emplace();
  for (const std::string& address : addresses) {
    check_address(address, security);
    const bool tls = !socket_path(address) && core.credentials_for(security);
    listener.add(address, security.socket_mode,
                 hand_over_to(builder, tls ? std::make_shared<RenewableTls>(core.credentials)
                                           : grpc::InsecureServerCredentials()));
  }
  grpc::EnableDefaultHealthCheckService(true);
  builder.RegisterAsyncGenericService(&core.service);
  builder.SetMaxReceiveMessageSize(max_message_size);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, keepalive_ms / 2);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, keepalive_ms);
  core.server = builder.BuildAndStart();
  if (!core.server) {
    throw std::runtime_error("gRPC cannot start its server");
  }
  listener.start();
  // Calls that arrive together are then taken in one turn of the loop.
  for (int waiting = 0; waiting < 8; ++waiting) {
    ServerCall::await(core);
  }
}

}  // namespace gmpls::rpc
