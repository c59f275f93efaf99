#include "daemon/rpc/call.h"

#include <map>

#include <absl/synchronization/mutex.h>
#include <grpc/grpc_security_constants.h>
#include <grpc/support/log.h>

namespace gmpls::rpc {

std::string peer_chain(const grpc::AuthContext* facts) {
  std::string chain;
  // At a server the second lacks the peer's own certificate.
  for (const char* name : {GRPC_X509_PEM_CERT_PROPERTY_NAME, GRPC_X509_PEM_CERT_CHAIN_PROPERTY_NAME}) {
    for (const auto& pem : facts != nullptr ? facts->FindPropertyValues(name) : std::vector<grpc::string_ref>()) {
      chain.append(pem.data(), pem.size());
    }
  }
  return chain;
}

std::vector<std::shared_ptr<Call>> Transport::Core::all_calls() const {
  std::vector<std::shared_ptr<Call>> all;
  all.reserve(calls.size());
  for (Call* call : calls) {
    all.push_back(call->shared_from_this());
  }
  return all;
}

std::shared_ptr<const Credentials> Transport::Core::credentials_for(const Security& security) {
  if (!credentials.load()) {
    credentials.exchange(load_credentials(security));
  }
  return credentials.load();
}

Completion* Transport::Core::tag(Completion completion) {
  ++tags;
  return new Completion(std::move(completion));
}

void Transport::Core::complete(Completion* completion, bool ok) {
  const std::lock_guard lock(mutex);
  completed.emplace_back(completion, ok);
  if (completed.size() == 1 && post) {
    post([this] { run_completed(); });
  } else if (completed.size() == 1) {
    has_completed.notify_one();
  }
}

void Transport::Core::run_completed() {
  std::vector<std::pair<Completion*, bool>> batch;
  {
    const std::lock_guard lock(mutex);
    batch.swap(completed);
  }
  tags -= batch.size();
  for (const auto& [completion, ok] : batch) {
    (*std::unique_ptr<Completion>(completion))(ok);
  }
}

Transport::Transport(Post post) : core_(std::make_unique<Core>()) {
  if (std::getenv("GRPC_VERBOSITY") == nullptr) {
    // Each failure also reaches its caller, who can name the cause better.
    gpr_set_log_function([](gpr_log_func_args*) {});
  }
  // Debian builds Abseil with this check on, which takes a global lock for each of gRPC's own.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  core_->post = std::move(post);
  core_->queue = core_->builder.AddCompletionQueue();
  core_->poller = std::thread([core = core_.get()] {
    void* tag = nullptr;
    for (bool ok = false; core->queue->Next(&tag, &ok);) {
      core->complete(static_cast<Completion*>(tag), ok);
    }
  });
}

Transport::~Transport() {
  Core& core = *core_;
  core.listener.reset();
  core.stopping = true;
  {
    const std::lock_guard lock(core.mutex);
    core.post = {};
  }
  for (const auto& call : core.all_calls()) {
    call->abandon();
  }
  // Shutdown waits for calls that only this thread can release.
  std::thread closer([&core] {
    if (core.server) {
      core.server->Shutdown(std::chrono::system_clock::now());
    }
  });
  while (core.tags > 0) {
    pump(std::chrono::seconds(1));
  }
  closer.join();
  core.queue->Shutdown();
  core.poller.join();
  core.server.reset();
}

void Transport::use(std::shared_ptr<const Credentials> credentials) {
  const auto old = core_->credentials.exchange(std::move(credentials));
  const auto latest = core_->credentials.load();
  if (!old || !latest) {
    return;
  }
  for (const auto& call : core_->all_calls()) {
    call->review(*latest, old->certificate() != latest->certificate());
  }
}

std::vector<Expiry> Transport::expiries() const {
  const auto credentials = core_->credentials.load();
  std::vector<Expiry> all = credentials ? credentials->expiries() : std::vector<Expiry>();
  std::map<std::string, std::chrono::sys_seconds> nodes;
  for (const Call* call : core_->calls) {
    if (call->node_expiry && call->is_open()) {
      nodes[call->caller.node] = std::max(nodes[call->caller.node], *call->node_expiry);
    }
  }
  for (const auto& [node, time] : nodes) {
    all.push_back({"node", node, time});
  }
  return all;
}

void Transport::pump(std::chrono::milliseconds longest) {
  {
    std::unique_lock lock(core_->mutex);
    core_->has_completed.wait_for(lock, longest, [&] { return !core_->completed.empty(); });
  }
  core_->run_completed();
}

Call::Call(Transport::Core& core) : core_(core) { core.calls.insert(this); }

Call::~Call() { core_.calls.erase(this); }

Completion* Call::when_done(Completion completion) {
  return core_.tag([self = shared_from_this(), completion = std::move(completion)](bool ok) { completion(ok); });
}

void Call::begin() {
  writing_ = false;
  write_next();
  read_next();
}

void Call::read_next() {
  start_read(&incoming_, when_done([this](bool ok) {
    grpc::Slice whole;
    if (!ok || ended_ || !incoming_.DumpToSingleSlice(&whole).ok()) {
      reads_ended();
      return;
    }
    incoming_.Clear();
    if (on_message) {
      on_message({reinterpret_cast<const char*>(whole.begin()), whole.size()});
    }
    read_next();
  }));
}

void Call::write(std::string bytes) {
  if (is_open()) {
    backlog_ += bytes.size() + 1;
    outgoing_.push_back(std::move(bytes));
    write_next();
  }
}

void Call::close(Status status) {
  if (is_open()) {
    closing_ = std::move(status);
    write_next();
  }
}

void Call::write_next() {
  if (writing_ || core_.stopping || (outgoing_.empty() && !closing_)) {
    return;
  }
  writing_ = true;
  if (outgoing_.empty()) {
    start_close(*closing_);
    return;
  }
  const grpc::Slice slice(outgoing_.front());
  backlog_ -= outgoing_.front().size() + 1;
  outgoing_.pop_front();
  start_write(grpc::ByteBuffer(&slice, 1), when_done([this](bool ok) {
                writing_ = !ok;
                const bool drained = ok && outgoing_.empty();
                write_next();
                if (drained && on_drained) {
                  on_drained();
                }
              }));
}

void Call::discard_writes() {
  outgoing_.clear();
  backlog_ = 0;
}

void Call::end(const Status& status) {
  if (!std::exchange(ended_, true)) {
    discard_writes();
    ended(status);
  }
}

void Call::drop_later(Status status) {
  core_.complete(when_done([this, status = std::move(status)](bool) { end(status); }), true);
}

void Call::abandon() {
  ended_ = true;
  drop_handlers();
  cancel();
}

}  // namespace gmpls::rpc
