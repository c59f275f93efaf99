#include <grpcpp/alarm.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>

#include "daemon/rpc/call.h"

namespace gmpls::rpc {
namespace {

/// A call that has been quiet for this long has its server's health checked.
constexpr std::chrono::milliseconds quiet_time{500};
constexpr std::chrono::milliseconds check_time{1250};
/// A client that asks a whole lab at once keeps the machine busy itself.
constexpr std::chrono::milliseconds check_time_per_call{20};
/// One check may be missed because the client itself was held up.
constexpr int checks_to_miss = 2;

class ClientCall : public Call {
 public:
  ClientCall(Transport::Core& core, std::shared_ptr<Channel> channel, grpc::GenericStub& stub)
      : Call(core), channel_(std::move(channel)), stub_(stub) {}

  void start(const std::string& method) {
    stream_ = stub_.PrepareCall(&context_, method, core().queue.get());
    stream_->StartCall(when_done([this](bool ok) {
      sent_ = ok;
      chain_ = ok ? peer_chain(context_.auth_context().get()) : "";
      // Nothing has been written yet, so a server that is not trusted learns no more than the method.
      if (const auto credentials = core().credentials.load()) {
        review(*credentials, false);
      }
      if (ok && !over_) {
        begin();
      } else {
        reads_ended();
      }
    }));
  }
  void abort(Status status) override {
    drop_later(std::move(status));
    cancel();
  }

  void review(const Credentials& credentials, bool renewed) override {
    if (chain_.empty() || over_) {
      return;
    }
    if (const auto fault = credentials.distrust(chain_)) {
      abort({Code::unauthenticated, "the server's certificate " + *fault});
    } else if (renewed) {
      abort({Code::cancelled, "connecting again, with the new certificate"});
    }
  }

  void watch() {
    if (over_) {
      return;
    }
    heard_ = false;
    alarm_.emplace().Set(core().queue.get(), std::chrono::system_clock::now() + quiet_time, when_done([this](bool) {
                           if (heard_) {
                             watch();
                           } else {
                             check_health(checks_to_miss);
                           }
                         }));
  }

 private:
  void check_health(int chances) {
    if (over_) {
      return;
    }
    const auto check = std::make_shared<ClientCall>(core(), channel_, stub_);
    check->context_.set_deadline(std::chrono::system_clock::now() + check_time +
                                 check_time_per_call * std::ssize(core().calls));
    check->on_closed = [this, self = shared_from_this(), chances](const Status& status) {
      if (status.code != Code::deadline_exceeded || heard_) {
        watch();
      } else if (chances > 1) {
        check_health(chances - 1);
      } else if (!over_) {
        abort({Code::deadline_exceeded, "it does not answer", !sent_});
      }
    };
    check->start("/grpc.health.v1.Health/Check");
    check->write("");
    check->close({});
  }

  void stop_watching() {
    over_ = true;
    if (alarm_) {
      alarm_->Cancel();
    }
  }

  void start_read(grpc::ByteBuffer* buffer, Completion* tag) override {
    heard_ = std::exchange(reading_, true);
    stream_->Read(buffer, tag);
  }
  void start_write(const grpc::ByteBuffer& buffer, Completion* tag) override { stream_->Write(buffer, tag); }
  void start_close(const Status& /*status*/) override {
    stream_->WritesDone(when_done([](bool) {}));
  }
  void reads_ended() override {
    stop_watching();
    stream_->Finish(&status_, when_done([this](bool) {
      end({static_cast<Code>(status_.error_code()), status_.error_message(), !sent_});
    }));
  }
  void cancel() override {
    stop_watching();
    context_.TryCancel();
  }

  std::shared_ptr<Channel> channel_;
  grpc::GenericStub& stub_;
  std::optional<grpc::Alarm> alarm_;
  /// The server's.
  std::string chain_;
  bool sent_ = false;
  bool reading_ = false;
  /// A message has come since the alarm was set.
  bool heard_ = false;
  bool over_ = false;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream_;
  grpc::Status status_;
};

class GrpcChannel : public Channel, public std::enable_shared_from_this<GrpcChannel> {
 public:
  GrpcChannel(Transport::Core& core, const std::string& address, const Security& security)
      : core_(core), stub_(make_channel(address, security)) {}

  StreamPtr open(const std::string& method) override { return start(method); }
  StreamPtr open_watched(const std::string& method) override {
    const auto call = start(method);
    call->watch();
    return call;
  }

 private:
  std::shared_ptr<ClientCall> start(const std::string& method) {
    auto call = std::make_shared<ClientCall>(core_, shared_from_this(), stub_);
    call->start(method);
    return call;
  }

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
    const auto credentials = core_.credentials_for(security);
    return grpc::CreateCustomChannel(
        address, grpc::SslCredentials({credentials->authority(), credentials->key(), credentials->certificate()}),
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
