#include "daemon/rpc/call.h"

#include <filesystem>

#include <absl/synchronization/mutex.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <grpc/support/log.h>

#include "daemon/files/files.h"
#include "lib/network/input_error.h"

namespace gmpls::rpc {

ShortPath::ShortPath(const std::string& full_path) : path(full_path) {
  const std::filesystem::path absolute = std::filesystem::absolute(full_path);
  directory = Descriptor(open(absolute.parent_path().c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  path = fmt::format("/proc/self/fd/{}/{}", directory.get(), absolute.filename().string());
}

std::string read_pem(const std::string& path) {
  std::string text = read_file(path);
  if (text.find("-----BEGIN ") == std::string::npos) {
    throw InputError(fmt::format("{} cannot be read as a PEM file", path));
  }
  return text;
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
  core.stopping = true;
  {
    const std::lock_guard lock(core.mutex);
    core.post = {};
  }
  std::vector<std::shared_ptr<Call>> calls;
  calls.reserve(core.calls.size());
  for (Call* call : core.calls) {
    calls.push_back(call->shared_from_this());
  }
  for (const auto& call : std::exchange(calls, {})) {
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
