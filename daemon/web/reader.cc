#include "daemon/web/reader.h"

#include "lib/network/input_error.h"

namespace gmpls::web {
namespace {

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

/// Asks a long answer for its next page, with other work in between.
void drain(Loop& loop, const std::shared_ptr<LocalCall>& call) {
  if (call->on_drained) {
    loop.post([&loop, call] {
      if (const auto handler = call->on_drained) {
        handler();
      }
      drain(loop, call);
    });
  }
}

}  // namespace

survey::AskNodes Reader::node_asker() {
  return [this](std::string_view method, const std::string& request, const survey::OnPage& on_page) {
    std::vector<v1::NodePage> failed;
    for (const std::string& bytes : call(method, request)) {
      if (auto head = rpc::parse<v1::NodePage>(bytes); head.error().empty()) {
        on_page(bytes);
      } else {
        failed.push_back(std::move(head));
      }
    }
    return failed;
  };
}

audit::Survey Reader::read_switches() {
  audit::Survey survey = survey::begin(ask<v1::Network>("GetNetwork", v1::GetNetworkRequest()).at(0));
  survey::read_switches(survey, node_asker());
  return survey;
}

std::vector<std::string> Reader::call(std::string_view method, std::string request) {
  const auto local = std::make_shared<LocalCall>();
  local->caller = {rpc::Identity::Role::viewer};
  std::future<rpc::Status> end = local->end.get_future();
  loop_.post(
      [&loop = loop_, &service = service_, local, name = rpc::control_method(method), request = std::move(request)] {
        service.accept(name, local);
        // A copy, since closing the call drops its handlers.
        if (const auto handler = local->on_message) {
          handler(request);
        }
        drain(loop, local);
      });
  // Slow nodes are given up early enough to answer with the rest.
  const TimePoint latest = limit_ - std::chrono::milliseconds(300);
  for (TimePoint deadline = patience_ ? std::min(clock_now() + *patience_, latest) : never; !is_ready(end);) {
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
