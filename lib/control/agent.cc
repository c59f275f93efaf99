#include "lib/control/agent.h"

#include <algorithm>
#include <utility>

#include "lib/base/overloaded.h"

namespace gmpls::control {
namespace {

constexpr std::chrono::seconds save_retry{1};

/// The stored highest label is rounded up, in growing steps, so that few new labels cause a write.
Label rounded_up(Label label) {
  const std::uint32_t step = std::max(16U, std::bit_floor(raw(label)) / 4);
  return label == Label{} ? label : Label{raw(label) | (step - 1)};
}

}  // namespace

Agent::Agent(NodeConfig config, NodeStore& store, NodeMemory memory, std::uint64_t seed)
    : resources_(std::move(config)),
      engine_(resources_, seed),
      pushed_(resources_),
      store_(store),
      memory_(std::move(memory)),
      last_instance_(seed) {
  for (const LinkConfig& link : resources_.config.links) {
    links_[link.id] = LinkState::unknown;
  }
}

void Agent::switch_connected(const std::vector<SwitchChange>& contents, TimePoint now) {
  if (!std::exchange(started_, true)) {
    resources_.forwarding.inherit(contents);
    engine_.start(!contents.empty(), now);
    restore(now);
    // Remove ingress entries that are not in the store, since the labels that they push may have been freed. Keep those
    // with no egress: each is the far end of a bidirectional LSP, which a Path from upstream will claim.
    for (const SwitchChange& item : contents) {
      if (const auto* ingress = std::get_if<IngressEntry>(&item);
          ingress != nullptr && !ingress->egresses.empty() && !status(ingress->name)) {
        resources_.forwarding.remove_ingress(ingress->name);
      }
    }
  }
  // Forget which LSPs are on their standby. The switch reports that again when it connects.
  for (std::string& name : engine_.on_standby()) {
    engine_.select({std::move(name), false}, now);
  }
  resources_.forwarding.resend_all();
  has_switch_ = true;
  register_with_pce();
}

void Agent::restore(TimePoint now) {
  const NodeMemory memory = std::exchange(memory_, {});
  // Restore without capacity limits: what was reserved stays, even if a capacity has been lowered since.
  NodeConfig unlimited = config();
  for (LinkConfig& link : unlimited.links) {
    link.capacity.reset();
  }
  resources_.bandwidth.set_capacities(unlimited);
  for (const StoredHop& stored : memory.hops) {
    if (stored.withheld) {
      pushed_.withhold(stored, now);
    } else {
      // One that no longer fits is left out, and the PCE then finds it missing.
      pushed_.push(stored.hop, stored.label).has_value();
    }
  }
  resources_.bandwidth.set_capacities(config());
  saved_highest_ = memory.highest_label.value_or(Label{});
  resources_.forwarding.distrust_up_to(saved_highest_, now);
  for (const StoredIngress& stored : memory.ingresses) {
    engine_.restore_lsp(stored.spec, stored.key, now);
  }
  deleted_.insert(memory.deleted.begin(), memory.deleted.end());
}

void Agent::switch_lost() {
  if (std::exchange(has_switch_, false) && has_pce_) {
    reports_.emplace_back(Withdrawn{"its switch is not running"});
  }
}

void Agent::link_changed(PortId port, LinkState state, TimePoint now) {
  if (links_.contains(port) && state != LinkState::unknown && std::exchange(links_[port], state) != state) {
    report(LinkReport{port, state});
    engine_.link_changed(port, state == LinkState::up, now);
  }
}

void Agent::selection_changed(const Selection& selection, TimePoint now) {
  if (!is_reverse_name(selection.traffic)) {
    engine_.select(selection, now);
    report(selection);
  }
}

void Agent::pce_connected() {
  has_pce_ = true;
  register_with_pce();
}

void Agent::pce_lost() {
  has_pce_ = false;
  reports_.clear();
}

void Agent::reconfigure(NodeConfig config) {
  std::vector<PortId> removed;
  for (const LinkConfig& link : resources_.config.links) {
    if (config.find_link(link.id) == nullptr) {
      removed.push_back(link.id);
      report(LinkReport{link.id, LinkState::down});
      links_.erase(link.id);
      reported_spectrum_.used.erase(link.id);
    }
  }
  engine_.remove_links(removed, now_);
  resources_.config = std::move(config);
  resources_.bandwidth.set_capacities(resources_.config);
  for (const LinkConfig& link : resources_.config.links) {
    links_.try_emplace(link.id, LinkState::unknown);
  }
  register_with_pce();
}

void Agent::report(Report item) {
  if (has_pce_ && has_switch_) {
    reports_.push_back(std::move(item));
  }
}

void Agent::register_with_pce() {
  if (!has_pce_ || !has_switch_) {
    return;
  }
  report(Registering{config()});
  for (const auto& [link, state] : links_) {
    report(LinkReport{link, state});
  }
  for (const std::string& name : deleted_) {
    report(DeletedReport{name});
  }
  for (const std::string& name : names()) {
    const PushedLsps::Part* part = pushed_.ingress(name);
    report_lsp(part != nullptr ? LspStatus{*part->hop.spec, LspPhase::up} : *engine_.status(name));
  }
  for (const auto& [key, part] : pushed_.parts()) {
    report(PushedReport{key.name, key.instance, part.hop.ingress});
  }
  for (const auto& [key, held] : pushed_.withheld()) {
    report(PushedReport{key.name, key.instance, held.hop.ingress});
  }
  for (std::string& name : engine_.on_standby()) {
    report(Selection{std::move(name), true});
  }
  report(reported_spectrum_);
  report(Registered{});
}

void Agent::report_spectrum() {
  const Spectrum& spectrum = resources_.forwarding.spectrum();
  SpectrumReport now{.converters_in_use = spectrum.converters_in_use()};
  for (const LinkConfig& link : config().links) {
    if (const ChannelSet used = spectrum.used_out(link.id); !used.empty()) {
      now.used[link.id] = used;
    }
  }
  if (now != reported_spectrum_) {
    reported_spectrum_ = now;
    report(std::move(now));
  }
}

void Agent::report_lsp(LspStatus status) {
  const auto key = engine_.active_key(status.spec.name);
  report(LspReport{std::move(status), key});
}

bool Agent::has_way_round(const Output& output) const {
  const auto is_lit = [&](PortId port) { return links_.contains(port) && link_state(port) != LinkState::down; };
  return resources_.forwarding.bypasses().backup_of(output, is_lit).has_value();
}

std::optional<LspStatus> Agent::status(const std::string& name) const {
  const PushedLsps::Part* part = pushed_.ingress(name);
  if (part == nullptr) {
    return engine_.status(name);
  }
  for (const Output& output : part->hop.request.next) {
    if (!links_.contains(output.link)) {
      return LspStatus{*part->hop.spec, LspPhase::down, Fault{"its first link was removed"}};
    }
    const bool guarded = part->hop.spec->options.protection.kind == Protect::local;
    if (link_state(output.link) == LinkState::down && !(guarded && has_way_round(output))) {
      const Fault fault{"the link to " + config().link(output.link).neighbour + " is down"};
      return LspStatus{*part->hop.spec, LspPhase::down, fault};
    }
  }
  return LspStatus{*part->hop.spec, LspPhase::up};
}

std::vector<std::string> Agent::names() const {
  std::vector<std::string> all = engine_.names();
  for (const auto& [key, part] : pushed_.parts()) {
    if (key.position == 0) {
      all.push_back(key.name);
    }
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

void Agent::receive(Command command, TimePoint now) {
  if (const auto* remove = std::get_if<RemoveLsp>(&command.body); remove != nullptr && has_switch_) {
    deleted_.erase(remove->name);
  }
  execute(std::move(command.body), now, [this, id = command.id](Reply reply) {
    reply.id = id;
    report(std::move(reply));
  });
}

void Agent::set_lsp(LspSpec spec, TimePoint now, OnReply done) {
  execute(SetLsp{std::move(spec)}, now, std::move(done));
}

void Agent::delete_lsp(const std::string& name, bool tell_pce, TimePoint now, OnReply done) {
  if (const auto standby = status(standby_name(name)); standby && standby->spec.options.protection.is_companion()) {
    execute(RemoveLsp{standby->spec.name}, now, [](const Reply&) {});
  }
  if (tell_pce && has_switch_) {
    deleted_.insert(name);
    report(DeletedReport{name});
  }
  execute(RemoveLsp{name}, now, std::move(done));
}

void Agent::execute(Command::Body body, TimePoint now, OnReply done) {
  if (!has_switch_) {
    finished_.push_back(
        {std::move(done), {.fault = Fault{"the switch is not running", Interface{config().router_id}}}});
    return;
  }
  std::visit(Overloaded{
                 [&](SetLsp& command) { engine_.set_lsp(std::move(command.spec), now, finisher(std::move(done))); },
                 [&](const CancelSetup& command) {
                   engine_.cancel_setup(command.name, command.instance, now, finisher(std::move(done)));
                 },
                 [&](AmendLsp& command) { amend_lsp(std::move(command.spec), now, std::move(done)); },
                 [&](SetMaintenance& command) {
                   next_reminder_ = command.node || !command.ports.empty() ? now : never;
                   maintenance_ = std::move(command);
                   finished_.push_back({std::move(done)});
                 },
                 [&](const RemoveLsp& command) { remove_lsp(command.name, now, std::move(done)); },
                 [&](const PushHop& hop) { push_hop(hop, std::move(done)); },
                 [&](const RemovePushed& command) {
                   pushed_.remove(command, now);
                   finish_when_confirmed(std::move(done));
                 },
                 [&](const RemoveSignalled& command) {
                   remove_signalled(command, now);
                   finish_when_confirmed(std::move(done));
                 },
             },
             body);
}

rsvp::OnOutcome Agent::finisher(OnReply done) {
  return [this, done = std::move(done)](const rsvp::Outcome& outcome) {
    finished_.push_back({done, {0, outcome.fault, {}, outcome.torn}, true});
  };
}

void Agent::amend_lsp(LspSpec spec, TimePoint now, OnReply done) {
  if (const auto held = engine_.status(spec.name); held && holds_the_same(spec, held->spec)) {
    engine_.set_lsp(std::move(spec), now, finisher(std::move(done)));
  } else if (pushed_.amend(spec)) {
    report_lsp({std::move(spec), LspPhase::up});
    resources_.forwarding.when_confirmed([finish = finisher(std::move(done))](TimePoint) { finish({}); });
  } else {
    finisher(std::move(done))({Fault{"it has changed meanwhile", Interface{config().router_id}}});
  }
}

void Agent::remove_lsp(const std::string& name, TimePoint now, OnReply done) {
  unsaved_names_.insert(name);
  pushed_.remove_ingress(name);
  engine_.remove_lsp(name, now, [this, done = std::move(done)](const rsvp::Outcome& outcome) {
    finished_.push_back({done, {.torn = outcome.torn}});
  });
}

void Agent::push_hop(const PushHop& hop, OnReply done) {
  auto stack = pushed_.push(hop);
  if (!stack) {
    finished_.push_back({std::move(done), {.fault = std::move(stack.error())}});
    return;
  }
  resources_.forwarding.when_confirmed([this, key = hop.key, stack = *stack, done = std::move(done)](TimePoint) {
    finished_.push_back({done, {0, pushed_.refusal(key), stack}, true});
  });
}

void Agent::finish_when_confirmed(OnReply done) {
  resources_.forwarding.when_confirmed([this, done = std::move(done)](TimePoint) { finished_.push_back({done}); });
}

void Agent::remove_signalled(const RemoveSignalled& command, TimePoint now) {
  Forwarding& forwarding = resources_.forwarding;
  for (const rsvp::LspKey& key : command.keys) {
    const auto session = command.withhold ? engine_.session(key) : std::nullopt;
    if (session && session->in_link && !session->in_stack.empty() && !is_wavelength(session->in_stack.front())) {
      forwarding.quarantine({forwarding.table().limits().space_of(*session->in_link), session->in_stack.front()}, now);
    }
    engine_.forget(key, now);
  }
  if (command.unreported) {
    unreported_.insert(*command.unreported);
  }
}

void Agent::remove_unreported(TimePoint now) {
  if (unreported_.empty()) {
    return;
  }
  RemoveSignalled found{engine_.keys(), true};
  std::erase_if(found.keys, [&](const rsvp::LspKey& key) {
    const auto session = engine_.session(key);
    return !session || !unreported_.contains({key.sender.address, session->name});
  });
  unreported_.clear();
  remove_signalled(found, now);
}

void Agent::advance(TimePoint now) {
  now_ = now;
  if (started_) {
    remove_unreported(now);
    pushed_.advance(now);
    if (now >= next_reminder_) {
      next_reminder_ = now + config().rsvp.refresh;
      engine_.ask_for_reroutes(maintenance_.node, maintenance_.ports, now);
    }
    do {
      resources_.forwarding.advance(now);
      engine_.advance(now);
    } while (resources_.forwarding.has_work());
    for (std::string& name : std::exchange(engine_.outbox().changed, {})) {
      if (auto current = engine_.status(name); current && current->phase != LspPhase::pending) {
        deleted_.erase(name);
        report_lsp(std::move(*current));
      }
      unsaved_names_.insert(std::move(name));
    }
    if (has_pce_) {
      report_spectrum();
    }
    save(now);
  }
  for (Finished& finished : std::exchange(finished_, {})) {
    if (store_fault_ && finished.adds && !finished.reply.fault) {
      finished.reply.fault = {*store_fault_, Interface{config().router_id}};
    }
    finished.done(std::move(finished.reply));
  }
}

void Agent::save(TimePoint now) {
  const Label highest = rounded_up(resources_.forwarding.highest_label());
  const bool needed = !unsaved_names_.empty() || pushed_.has_unsaved() || highest != saved_highest_;
  if (!needed || (store_fault_ && now < next_save_)) {
    return;
  }
  NodeChanges changes;
  if (highest != saved_highest_) {
    changes.put.highest_label = highest;
  }
  pushed_.unsaved(changes);
  for (const std::string& name : unsaved_names_) {
    if (const auto key = engine_.active_key(name)) {
      changes.put.ingresses.push_back({engine_.status(name)->spec, *key});
    } else {
      (deleted_.contains(name) ? changes.put.deleted : changes.erased_names).push_back(name);
    }
  }
  store_fault_ = store_.commit(changes);
  next_save_ = store_fault_ ? now + save_retry : never;
  if (!store_fault_) {
    unsaved_names_.clear();
    pushed_.saved();
    saved_highest_ = highest;
  }
}

TimePoint Agent::next_deadline() const {
  return std::min({resources_.forwarding.next_deadline(), engine_.next_deadline(), next_save_, next_reminder_,
                   started_ ? pushed_.next_deadline() : never});
}

std::optional<SwitchBatch> Agent::take_batch() {
  return has_switch_ ? resources_.forwarding.take_batch() : std::nullopt;
}

}  // namespace gmpls::control
