#include "daemon/web/reader.h"

#include "lib/network/input_error.h"

namespace gmpls::web {
namespace {

constexpr std::chrono::seconds patience_with_nodes{5};

/// A call that never leaves the process.
class LocalCall : public rpc::Stream {
 public:
  void write(std::string bytes) override {
    if (open_) {
      pages.push_back(std::move(bytes));
    }
  }
  void close(rpc::Status status) override {
    if (std::exchange(open_, false)) {
      ended(status);
      end.set_value(std::move(status));
    }
  }
  void abort(rpc::Status status) override { close(std::move(status)); }
  std::size_t backlog() const override { return 0; }
  bool is_open() const override { return open_; }

  std::vector<std::string> pages;
  std::promise<rpc::Status> end;

 private:
  bool open_ = true;
};

}  // namespace

std::vector<std::string> Reader::call(std::string_view method, std::string request) {
  const auto local = std::make_shared<LocalCall>();
  local->caller = {rpc::Identity::Role::viewer};
  std::future<rpc::Status> end = local->end.get_future();
  loop_.post([this, local, name = rpc::control_method(method), request = std::move(request)] {
    service_.accept(name, local);
    // A copy, since closing the call drops its handlers.
    if (const auto handler = local->on_message) {
      handler(request);
    }
  });
  for (TimePoint deadline = clock_now() + patience_with_nodes; !is_ready(end);) {
    if (clock_now() > deadline) {
      loop_.post([local] { local->close({}); });
      deadline = never;
    }
  }
  const rpc::Status status = end.get();
  if (status.code == rpc::Code::invalid_argument) {
    throw InputError(status.message);
  }
  if (!status.ok()) {
    throw std::runtime_error(status.message);
  }
  return std::move(local->pages);
}

}  // namespace gmpls::web
