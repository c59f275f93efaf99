#include "daemon/switch/simulated_plane.h"

namespace gmpls {
namespace {

class BankCursor : public TableCursor {
 public:
  explicit BankCursor(const aols::Bank& bank) : bank_(bank), keys_(bank.keys()) {}

  std::optional<Row> next() override {
    while (keys_read_ < keys_.size()) {
      if (const auto found = bank_.correlators().find(keys_[keys_read_++]); found != bank_.correlators().end()) {
        const auto& [key, correlator] = *found;
        return Row{AddEntry{key, correlator.action, correlator.sharing}, correlator.traffic};
      }
    }
    const auto& ingresses = bank_.ingresses();
    const auto last = ingresses.find(last_name_);
    const auto ingress = last != ingresses.end() ? std::next(last) : ingresses.upper_bound(last_name_);
    if (ingress == ingresses.end()) {
      return std::nullopt;
    }
    last_name_ = ingress->first;
    return Row{ingress->second.entry, ingress->second.traffic};
  }

 private:
  const aols::Bank& bank_;
  std::vector<EntryKey> keys_;
  std::size_t keys_read_ = 0;
  std::string last_name_;
};

}  // namespace

SimulatedPlane::SimulatedPlane(Loop& loop, const NodeFile& file, Task wake)
    : config_(file.node),
      wake_(std::move(wake)),
      switch_(config_),
      tracer_(switch_),
      fibres_(loop, config_, file.data_port,
              [this](const LinkConfig* link, const DatagramSocket::Received& received) {
                link != nullptr ? switch_.receive(link->id, received.bytes) : switch_.count_stranger();
                wake_();
              }),
      traffic_(loop,
               [this](const std::string& lsp, ByteView packet) {
                 wake_();
                 return switch_.send(lsp, packet);
               }),
      devices_(loop, config_, [this] { follow_devices(); }) {
  traffic_.configure(file.traffic);
  follow_devices();
}

void SimulatedPlane::follow_devices() {
  for (const LinkConfig& link : config_.links) {
    switch_.set_dark(link.id, devices_.device_of(link.id) == 0);
  }
  wake_();
}

PlaneNews SimulatedPlane::standing() const {
  PlaneNews news{.selections = switch_.selector().on_standby()};
  for (const auto& [link, port] : switch_.ports()) {
    news.links.emplace_back(link, port.state);
  }
  return news;
}

std::unique_ptr<TableCursor> SimulatedPlane::read_tables() { return std::make_unique<BankCursor>(bank()); }

PlaneReading SimulatedPlane::read_ports() {
  PlaneReading reading;
  for (const auto& [link, port] : switch_.ports()) {
    reading.ports[link] = {port.state, port.in.packets, port.out.packets};
  }
  for (const auto& [reason, count] : switch_.drops()) {
    reading.drops[std::string(to_string(reason))] = count;
  }
  return reading;
}

void SimulatedPlane::prepare(const NodeFile& next) {
  fibres_.open(next.node);
  traffic_.configure(next.traffic);
  for (const LinkConfig& link : config_.links) {
    if (next.node.find_link(link.id) == nullptr) {
      switch_.set_cut(link.id, true);
    }
  }
}

void SimulatedPlane::reconfigure() {
  fibres_.close_unused();
  switch_.update_ports();
  devices_.refresh();
}

PlaneNews SimulatedPlane::advance(TimePoint now) {
  switch_.advance(now);
  tracer_.advance(now);
  aols::Switch::Outbox outbox = std::exchange(switch_.outbox(), {});
  for (auto& [link, bytes] : outbox.packets) {
    fibres_.queue(link, std::move(bytes));
  }
  fibres_.flush();
  for (const Bytes& packet : outbox.delivered) {
    traffic_.deliver(packet);
  }
  return {std::move(outbox.link_changes), std::move(outbox.selections), std::move(outbox.signalling)};
}

}  // namespace gmpls
