// What the two ends of a call have in common. Only daemon/rpc includes this.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <unordered_set>

#include <grpcpp/completion_queue.h>
#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/support/byte_buffer.h>

#include "daemon/rpc/listener.h"
#include "daemon/rpc/transport.h"

namespace gmpls::rpc {

inline constexpr int keepalive_ms = 10'000;

/// What to do when an operation completes. A pointer to one is the tag in the completion queue.
using Completion = std::function<void(bool ok)>;

class Call;

/// The certificates of the other end as PEM, its own first. Empty if it gave none.
std::string peer_chain(const grpc::AuthContext* facts);

/// gRPC's callback API sleeps when it has been idle, which costs up to 100 ms. So one thread polls a completion
/// queue, and hands each completion to the working thread.
struct Transport::Core {
  Completion* tag(Completion completion);
  /// From any thread.
  void complete(Completion* completion, bool ok);
  void run_completed();
  std::vector<std::shared_ptr<Call>> all_calls() const;
  /// The credentials in use. They are read from the files on the first call.
  std::shared_ptr<const Credentials> credentials_for(const Security& security);

  /// Replaced by the working thread, and read by gRPC's at each handshake.
  class SharedCredentials {
   public:
    std::shared_ptr<const Credentials> load() const {
      const std::lock_guard lock(mutex_);
      return current_;
    }
    std::shared_ptr<const Credentials> exchange(std::shared_ptr<const Credentials> next) {
      const std::lock_guard lock(mutex_);
      return std::exchange(current_, std::move(next));
    }

   private:
    mutable std::mutex mutex_;
    std::shared_ptr<const Credentials> current_;
  };

  SharedCredentials credentials;
  Post post;
  grpc::ServerBuilder builder;
  std::unique_ptr<grpc::ServerCompletionQueue> queue;
  grpc::AsyncGenericService service;
  std::unique_ptr<grpc::Server> server;
  std::optional<Listener> listener;
  Accept accept;
  std::unordered_set<Call*> calls;
  std::size_t tags = 0;
  bool stopping = false;

  std::thread poller;
  std::mutex mutex;
  std::condition_variable has_completed;
  std::vector<std::pair<Completion*, bool>> completed;
};

class Call : public Stream, public std::enable_shared_from_this<Call> {
 public:
  explicit Call(Transport::Core& core);
  ~Call() override;

  void write(std::string bytes) override;
  void close(Status status) override;
  std::size_t backlog() const override { return backlog_; }
  bool is_open() const override { return !closing_ && !ended_; }
  /// For a transport that is stopping: no handler is run any more.
  void abandon();
  /// Called when the credentials are reloaded. Ends the call if they no longer allow it. `renewed` says that our own
  /// certificate has changed.
  virtual void review(const Credentials& credentials, bool renewed) = 0;

  /// At a server: when the caller's certificate ends, if it is a node's.
  std::optional<std::chrono::sys_seconds> node_expiry;

 protected:
  /// The call stays alive until the operation completes.
  Completion* when_done(Completion completion);
  /// The call is established, so reading and writing can begin.
  void begin();
  void end(const Status& status);
  /// Ends the call on a later turn of the loop, so that no handler is re-entered.
  void drop_later(Status status);
  void discard_writes();
  Transport::Core& core() { return core_; }

  virtual void start_read(grpc::ByteBuffer* buffer, Completion* tag) = 0;
  virtual void start_write(const grpc::ByteBuffer& buffer, Completion* tag) = 0;
  /// Called once everything has been written.
  virtual void start_close(const Status& status) = 0;
  virtual void reads_ended() = 0;
  virtual void cancel() = 0;

 private:
  void read_next();
  void write_next();

  Transport::Core& core_;
  grpc::ByteBuffer incoming_;
  std::deque<std::string> outgoing_;
  std::size_t backlog_ = 0;
  std::optional<Status> closing_;
  /// Also true until the call is established, and once no more can be written.
  bool writing_ = true;
  bool ended_ = false;
};

}  // namespace gmpls::rpc
