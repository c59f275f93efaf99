#include "lib/pce/install.h"

#include <algorithm>
#include <utility>

namespace gmpls::pce {
namespace {

using control::Reply;

void keep_torn(Record& record, const Reply& reply) {
  record.torn.insert(record.torn.end(), reply.torn.begin(), reply.torn.end());
}

/// Pushes an LSP from its egresses backwards: a node is sent its part once those after it have answered.
class Push : public std::enable_shared_from_this<Push> {
 public:
  Push(State& state, const LspSpec& spec, const Lsp& lsp, std::function<void(Installed)> done)
      : state_(state), parts_(lsp.hops.size() + 1), done_(std::move(done)) {
    const Topology& topology = *state.topology;
    const Network& network = topology.network();
    const auto feeders = feeding_hops(network, lsp);
    for (std::uint32_t position = 0; position < parts_.size(); ++position) {
      parts_[position].hop = {{spec.name, spec.version, position}, spec.ingress, spec.bandwidth};
    }
    parts_[0].node = spec.ingress;
    parts_[0].hop.spec = spec;
    for (std::size_t index = 0; index < lsp.hops.size(); ++index) {
      const Hop& hop = lsp.hops[index];
      Part& part = parts_[index + 1];
      part.node = network.node(network.link(hop.link).to).name;
      part.hop.request = {
          topology.port(opposite(hop.link)).id, hop.depth, delivers(network, lsp, index), {}, spec.sharing};
      part.feeder = feeders[index] ? *feeders[index] + 1 : 0;
      Part& feeder = parts_[part.feeder];
      part.output = feeder.hop.request.next.size();
      feeder.hop.request.next.push_back({topology.port(hop.link).id});
      ++feeder.unanswered;
    }
  }

  void start() {
    for (std::size_t position = 0; position < parts_.size(); ++position) {
      if (parts_[position].unanswered == 0) {
        send(position);
      }
    }
  }

 private:
  struct Part {
    std::string node;
    control::PushHop hop;
    std::size_t feeder = 0;
    /// Which of the feeder's outputs leads here.
    std::size_t output = 0;
    std::size_t unanswered = 0;
  };

  void send(std::size_t position) {
    ++in_flight_;
    state_.send(parts_[position].node, parts_[position].hop,
                [self = shared_from_this(), position](std::optional<Reply> reply) { self->answered(position, reply); });
  }

  void answered(std::size_t position, std::optional<Reply>& reply) {
    const Part& part = parts_[position];
    if (!reply) {
      result_ = {state_.absence(part.node), position == 0};
    } else if (reply->fault) {
      result_.failure = state_.topology->explain(*reply->fault);
    } else if (position > 0 && !result_.failure) {
      Part& feeder = parts_[part.feeder];
      feeder.hop.request.next[part.output].push = std::move(reply->stack);
      if (--feeder.unanswered == 0) {
        send(part.feeder);
      }
    }
    if (--in_flight_ == 0) {
      done_(result_);
    }
  }

  State& state_;
  std::vector<Part> parts_;
  std::size_t in_flight_ = 0;
  Installed result_;
  std::function<void(Installed)> done_;
};

}  // namespace

void install_next(State& state, Record& record, std::function<void(Installed)> done) {
  const LspSpec& spec = *record.next;
  if (spec.install == Install::push) {
    const auto lsp = state.topology->lsp_of(spec);
    lsp ? std::make_shared<Push>(state, spec, *lsp, std::move(done))->start()
        : done({"a link of its route is no longer in the network"});
    return;
  }
  state.send(spec.ingress, control::SetLsp{spec},
             [&state, &record, done = std::move(done)](std::optional<Reply> reply) {
               if (!reply) {
                 done({state.absence(record.spec.ingress), true});
                 return;
               }
               keep_torn(record, *reply);
               done({reply->fault ? std::optional(state.topology->explain(*reply->fault)) : std::nullopt});
             });
}

void stop_ingress(State& state, Record& record, std::function<void(bool)> done) {
  state.send(record.spec.ingress, control::RemoveLsp{record.spec.name},
             [&state, name = record.spec.name, done = std::move(done)](const std::optional<Reply>& reply) {
               if (Record* still = state.find(name); still != nullptr && reply) {
                 keep_torn(*still, *reply);
               }
               done(reply.has_value());
             });
}

void release(State& state, Record& record, const std::vector<const LspSpec*>& versions, std::function<void()> done) {
  std::vector<std::pair<std::string, control::Command::Body>> commands;
  std::set<std::string> signalled;
  for (const LspSpec* spec : versions) {
    const std::vector<std::string> route = state.topology->nodes_of(*spec);
    if (spec->install == Install::signal) {
      signalled.insert(route.begin() + 1, route.end());
      continue;
    }
    for (const std::string& node : std::set(route.begin(), route.end())) {
      commands.emplace_back(node, control::RemovePushed{spec->name, spec->version});
    }
  }
  const control::AwaitTeardown teardown{std::exchange(record.torn, {}), record.trouble.has_value()};
  for (const std::string& node : teardown.keys.empty() ? std::set<std::string>() : signalled) {
    commands.emplace_back(node, teardown);
  }
  if (commands.empty()) {
    done();
    return;
  }
  const auto join = std::make_shared<std::pair<std::size_t, std::function<void()>>>(commands.size(), std::move(done));
  for (auto& [node, command] : commands) {
    state.send(node, std::move(command), [join](const std::optional<Reply>&) {
      if (--join->first == 0) {
        join->second();
      }
    });
  }
}

}  // namespace gmpls::pce
