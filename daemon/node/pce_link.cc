#include "daemon/node/pce_link.h"

#include <fmt/core.h>

#include "daemon/api/protocol.h"
#include "daemon/rpc/scratch.h"

namespace gmpls {

/// A call whose pages travel as answers on the stream to the PCE.
class PceLink::Query : public rpc::Stream {
 public:
  Query(PceLink& link, std::uint64_t id) : link_(link), id_(id) {}

  void write(std::string bytes) override {
    v1::FromNode message;
    message.mutable_answer()->set_page(std::move(bytes));
    answer(message);
  }
  void close(rpc::Status status) override {
    v1::FromNode message;
    message.mutable_answer()->set_end(status.ok() || !status.message.empty() ? status.message : "the call failed");
    answer(message);
    end_soon(std::move(status));
  }
  void abort(rpc::Status status) override { close(std::move(status)); }
  std::size_t backlog() const override { return open_ ? link_.session_.stream().backlog() : 0; }
  bool is_open() const override { return open_; }

  void end_soon(rpc::Status status) {
    if (auto entry =
            std::exchange(open_, false) ? link_.queries_.extract(id_) : decltype(link_.queries_)::node_type()) {
      link_.loop_.post([self = entry.mapped(), status = std::move(status)] { self->ended(status); });
    }
  }

 private:
  void answer(v1::FromNode& message) {
    if (open_) {
      message.mutable_answer()->set_id(id_);
      link_.session_.stream().send(message);
    }
  }

  PceLink& link_;
  std::uint64_t id_;
  bool open_ = true;
};

PceLink::PceLink(Loop& loop, rpc::Transport& transport, const NodeFile& file, control::Agent& agent,
                 rpc::Service& service, Alarm& changed)
    : loop_(loop),
      agent_(agent),
      service_(service),
      changed_(changed),
      session_(loop, transport, file.pce, file.service.security, api::attach_to_pce,
               {.connected =
                    [this] {
                      log::info("pce.connected", session_.address());
                      agent_.pce_connected();
                    },
                .message = [this](std::string_view bytes) { receive(bytes); },
                .lost = [this](const rpc::Status& status) { lost(status); },
                .drained = [this] { drained(); }}) {}

void PceLink::lost(const rpc::Status& status) {
  const bool refused = status.code != rpc::Code::unavailable && status.code != rpc::Code::cancelled;
  log::warn(refused ? "pce.refused" : "pce.lost",
            fmt::format("{} at {}: {}", refused ? "refused by the PCE" : "no PCE", session_.address(), status.message));
  agent_.pce_lost();
  for (const auto& [id, query] : std::map(queries_)) {
    query->end_soon(status);
  }
}

void PceLink::drained() {
  for (const auto& [id, query] : std::map(queries_)) {
    if (query->on_drained) {
      query->on_drained();
    }
  }
}

void PceLink::receive(std::string_view bytes) {
  changed_.soon();
  v1::Query asked;
  try {
    const rpc::Scratch<v1::ToNode> message(bytes);
    const TimePoint now = clock_now();
    for (const v1::Command& command : message->commands()) {
      agent_.receive(api::get(command), now);
    }
    asked = message->query();
  } catch (const std::exception& error) {
    session_.stream().abort({rpc::Code::invalid_argument, error.what()});
    return;
  }

  if (!asked.method().empty()) {
    const auto query = queries_[asked.id()] = std::make_shared<Query>(*this, asked.id());
    service_.accept(asked.method(), query);
    if (query->on_message) {
      query->on_message(asked.request());
    }
  } else if (const auto cancelled = queries_.find(asked.id()); cancelled != queries_.end()) {
    std::shared_ptr(cancelled->second)->end_soon({rpc::Code::cancelled});
  }
}

void PceLink::flush() {
  const std::deque<control::Report> reports = agent_.take_reports();
  rpc::Scratch<v1::FromNode> message;
  for (const control::Report& report : reports) {
    api::put(message->add_reports(), report);
    if (message->reports_size() == api::page_size || &report == &reports.back()) {
      session_.stream().write(message.take_bytes());
    }
  }
}

}  // namespace gmpls
