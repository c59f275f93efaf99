// Installs an instance from its egresses backwards: a node is sent its entry once those after it have given their
// labels. The ingress comes last, so traffic moves only when the whole route is ready.
#include <algorithm>

#include "lib/pce/peers.h"

namespace gmpls::pce {
namespace {

class Pusher : public Installer {
 public:
  std::optional<Input> install(State& state, Instance& instance) override {
    if (parts_.empty()) {
      const auto lsp = state.te.lsp_of(instance.spec);
      if (!lsp) {
        instance.note_trouble({Cause::link_gone});
        return instance.has_predecessor() ? Input::refused : Input::retire;
      }
      lay_out(state.te, instance.spec, *lsp);
      lost_at_.clear();
    }
    for (std::size_t position = 0; position < parts_.size(); ++position) {
      send_if_due(state, instance, position);
    }
    return std::nullopt;
  }

  std::optional<Input> cancel(State& state, Instance& instance) override {
    if (parts_.empty() || parts_.front().unanswered > 0) {
      return Input::refused;
    }
    if (!instance.has_predecessor()) {
      return Input::retire;
    }
    // Too late to cancel: the ingress has been told to move the traffic, so wait for its answer.
    send_if_due(state, instance, 0);
    return std::nullopt;
  }

  std::optional<Input> answered(State& state, Instance& instance, std::uint64_t position,
                                control::Reply reply) override {
    if (position >= parts_.size() || parts_[position].done) {
      return std::nullopt;
    }
    if (reply.fault) {
      instance.note_trouble(state.te.explain(*reply.fault));
      return position == 0 && !instance.has_predecessor() ? Input::retire : Input::refused;
    }
    if (position == 0) {
      parts_ = {};
      return Input::installed;
    }
    Part& part = parts_[position];
    Part& feeder = parts_[part.feeder];
    part.done = true;
    feeder.hop.request.next[part.output].push = std::move(reply.stack);
    --feeder.unanswered;
    send_if_due(state, instance, part.feeder);
    return std::nullopt;
  }

  void reported(const std::optional<rsvp::LspKey>& /*key*/) override {}
  void torn(std::span<const rsvp::LspKey> /*keys*/) override {}

  void node_registered(const std::string& node, bool has_entry) override {
    const auto had_entry = [&](const Part& part) { return part.node == node && part.done; };
    if (!has_entry && (parts_.empty() || std::ranges::any_of(parts_, had_entry))) {
      lost_at_.push_back(node);
    }
  }
  std::span<const std::string> lost_at() const override { return lost_at_; }

  control::Command::Body removal(const LspSpec& spec, bool withhold) const override {
    return control::RemovePushed{spec.name, spec.instance, withhold};
  }
  bool lingers_at_ingress() const override { return true; }
  bool needs_labels_withheld() const override { return true; }
  Duration drain_time() const override { return std::chrono::milliseconds(100); }

 private:
  struct Part {
    std::string node;
    control::PushHop hop;
    std::size_t feeder = 0;
    /// Which output of the previous node's part (`feeder`) leads here.
    std::size_t output = 0;
    /// How many of the next nodes' parts have yet to give their labels.
    std::size_t unanswered = 0;
    bool done = false;
  };

  void lay_out(const TeDatabase& te, const LspSpec& spec, const Lsp& lsp) {
    const Network& network = te.network();
    const auto feeders = feeding_hops(network, lsp);
    parts_.resize(lsp.hops.size() + 1);
    for (std::uint32_t position = 0; position < parts_.size(); ++position) {
      parts_[position].hop = {{spec.name, spec.instance, position}, spec.ingress, spec.bandwidth};
    }
    parts_[0].node = spec.ingress;
    parts_[0].hop.spec = spec;
    std::vector<std::size_t> by_port;
    for (std::size_t index = 0; index < lsp.hops.size(); ++index) {
      const Hop& hop = lsp.hops[index];
      Part& part = parts_[index + 1];
      part.node = network.node(network.link(hop.link).to).name;
      part.hop.request = {te.port(opposite(hop.link)).id, hop.depth, delivers(network, lsp, index), {}, spec.sharing};
      by_port.push_back(index);
    }
    // Branches go in order of port, so that trees which the books merge have equal entries in the switch too.
    std::ranges::sort(by_port, {}, [&](std::size_t index) { return te.port(lsp.hops[index].link).id; });
    for (const std::size_t index : by_port) {
      const Hop& hop = lsp.hops[index];
      Part& part = parts_[index + 1];
      part.feeder = feeders[index] ? *feeders[index] + 1 : 0;
      Part& feeder = parts_[part.feeder];
      part.output = feeder.hop.request.next.size();
      feeder.hop.request.next.push_back({te.port(hop.link).id});
      ++feeder.unanswered;
    }
  }

  void send_if_due(State& state, Instance& instance, std::size_t position) {
    if (const Part& part = parts_[position]; part.unanswered == 0 && !part.done) {
      send(state, state.peers.at(part.node), part.hop, {Ticket::Kind::entry, &instance, position});
    }
  }

  /// Empty unless it is being installed. The first is the ingress's.
  std::vector<Part> parts_;
  std::vector<std::string> lost_at_;
};

}  // namespace

std::unique_ptr<Installer> make_pusher() { return std::make_unique<Pusher>(); }

}  // namespace gmpls::pce
