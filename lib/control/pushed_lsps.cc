#include "lib/control/pushed_lsps.h"

#include <utility>

#include "lib/node/roles.h"

namespace gmpls::control {

std::optional<Fault> PushedLsps::check(const PushHop& hop) const {
  const NodeConfig& config = resources_.config;
  const bool at_ingress = hop.key.position == 0;
  bool possible = at_ingress ? hop.spec && !hop.request.next.empty()
                             : config.find_link(hop.request.in_link) != nullptr && is_bindable(hop.request);
  for (const Output& output : hop.request.next) {
    possible = possible && config.find_link(output.link) != nullptr;
  }
  if (!possible || hop.bandwidth < Rate{}) {
    return Fault{"the pushed entry does not fit the node's links", Interface{config.router_id}};
  }
  return std::nullopt;
}

BandwidthHold* PushedLsps::partner(const PushedKey& key, PortId port) {
  for (auto other = parts_.lower_bound({key.name}); other != parts_.end() && other->first.name == key.name; ++other) {
    const Outputs& next = other->second.hop.request.next;
    for (std::size_t index = 0; index < next.size(); ++index) {
      if (other->first.instance != key.instance && next[index].link == port) {
        return &other->second.bandwidth[index];
      }
    }
  }
  return nullptr;
}

tl::expected<LabelStack, Fault> PushedLsps::push(const PushHop& hop, std::optional<Label> recovered) {
  const NodeConfig& config = resources_.config;
  if (auto fault = check(hop)) {
    return tl::unexpected(std::move(*fault));
  }
  if (const auto known = parts_.find(hop.key); known != parts_.end()) {
    if (known->second.hop.request.next == hop.request.next) {
      return known->second.binding.stack;
    }
    parts_.erase(known);
  }
  unsaved_.insert(hop.key);
  Part part{hop};
  for (const Output& output : hop.request.next) {
    auto hold = resources_.bandwidth.hold(output.link, hop.bandwidth, partner(hop.key, output.link));
    if (!hold) {
      return tl::unexpected(Fault{"the link is full", config.local_end(config.link(output.link))});
    }
    part.bandwidth.push_back(std::move(*hold));
  }
  if (hop.key.position > 0) {
    LabelPreference preference{.recovered = recovered};
    if (recovered) {
      preference.preferred = {*recovered};
    }
    auto binding = bind_hop(resources_.forwarding.table(), hop.request, preference);
    if (!binding) {
      return tl::unexpected(Fault{"no label is free: the correlator bank is full", Interface{config.router_id}});
    }
    part.binding = std::move(*binding);
  }
  const Part& kept = parts_.emplace(hop.key, std::move(part)).first->second;
  if (hop.key.position == 0) {
    program_ingress(hop.key.name);
  }
  return kept.binding.stack;
}

std::optional<Fault> PushedLsps::refusal(const PushedKey& key) const {
  const auto part = parts_.find(key);
  std::optional<std::string> cause;
  if (part == parts_.end()) {
    cause = "the LSP was deleted meanwhile";
  } else if (key.position == 0) {
    cause = resources_.forwarding.refusal(key.name);
  } else if (part->second.binding.entry) {
    cause = resources_.forwarding.refusal(part->second.binding.entry->key);
  }
  return cause ? std::optional(Fault{*cause, Interface{resources_.config.router_id}}) : std::nullopt;
}

const PushedLsps::Part* PushedLsps::ingress(const std::string& name) const {
  const Part* newest = nullptr;
  for (auto part = parts_.lower_bound({name}); part != parts_.end() && part->first.name == name; ++part) {
    newest = part->first.position == 0 ? &part->second : newest;
  }
  return newest;
}

void PushedLsps::program_ingress(const std::string& name) {
  const Part* part = ingress(name);
  if (part == nullptr || part->hop.spec->options.admin_down) {
    resources_.forwarding.remove_ingress(name);
  } else {
    resources_.forwarding.set_ingress(ingress_entry(resources_.config, *part->hop.spec, part->hop.request.next));
  }
}

template <typename Doomed>
void PushedLsps::remove_if(const std::string& name, Doomed doomed) {
  bool at_ingress = false;
  for (auto part = parts_.lower_bound({name}); part != parts_.end() && part->first.name == name;) {
    if (doomed(part->first)) {
      at_ingress = at_ingress || part->first.position == 0;
      unsaved_.insert(part->first);
      part = parts_.erase(part);
    } else {
      ++part;
    }
  }
  if (at_ingress) {
    program_ingress(name);
  }
}

bool PushedLsps::amend(const LspSpec& spec) {
  const Part* part = ingress(spec.name);
  if (part == nullptr || !holds_the_same(spec, *part->hop.spec)) {
    return false;
  }
  parts_.at(part->hop.key).hop.spec = spec;
  unsaved_.insert(part->hop.key);
  program_ingress(spec.name);
  return true;
}

void PushedLsps::remove(const RemovePushed& command, TimePoint now) {
  const PushedKey first{command.name, command.instance};
  const PushedKey last{command.name, command.instance, UINT32_MAX};
  if (command.withhold) {
    for (auto part = parts_.lower_bound(first); part != parts_.upper_bound(last); ++part) {
      if (const EntryRef& entry = part->second.binding.entry) {
        withhold({part->second.hop, entry->key.label, true}, now);
      }
    }
  } else {
    for (auto hop = withheld_.lower_bound(first); hop != withheld_.upper_bound(last); hop = withheld_.erase(hop)) {
      unsaved_.insert(hop->first);
    }
  }
  remove_if(command.name, [&](const PushedKey& key) { return key.instance == command.instance; });
}

void PushedLsps::quarantine(const StoredHop& stored, TimePoint now) {
  Forwarding& forwarding = resources_.forwarding;
  forwarding.quarantine({forwarding.table().limits().space_of(stored.hop.request.in_link), *stored.label}, now);
}

void PushedLsps::withhold(StoredHop hop, TimePoint now) {
  quarantine(hop, now);
  const PushedKey key = hop.hop.key;
  withheld_[key] = std::move(hop);
}

void PushedLsps::advance(TimePoint now) {
  // A quarantine ends by itself, so it is renewed for as long as the label is withheld.
  if (now >= next_deadline()) {
    next_renewal_ = now + resources_.config.rsvp.lifetime() / 2;
    for (const auto& [key, hop] : withheld_) {
      quarantine(hop, now);
    }
  }
}

void PushedLsps::remove_ingress(const std::string& name) {
  remove_if(name, [](const PushedKey& key) { return key.position == 0; });
}

void PushedLsps::unsaved(NodeChanges& changes) const {
  for (const PushedKey& key : unsaved_) {
    if (const auto held = withheld_.find(key); held != withheld_.end()) {
      changes.put.hops.push_back(held->second);
      continue;
    }
    const auto part = parts_.find(key);
    if (part == parts_.end()) {
      changes.erased_hops.push_back(key);
      continue;
    }
    const EntryRef& entry = part->second.binding.entry;
    changes.put.hops.push_back({part->second.hop, entry ? std::optional(entry->key.label) : std::nullopt});
  }
}

}  // namespace gmpls::control
