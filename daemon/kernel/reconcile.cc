// What the kernel should hold, and making it so.
#include <utility>

#include <fmt/core.h>

#include "daemon/kernel/kernel_plane.h"
#include "daemon/kernel/settings.h"

namespace gmpls::kernel {
namespace {

constexpr std::chrono::seconds retry_period{1};
constexpr std::uint32_t least_ipv6_mtu = 1280;

/// An IPv6 packet has an explicit null of its own (RFC 3032 section 2.1). It also needs a label to reach an IPv4
/// neighbour at all, so it takes that null where an IPv4 packet would go bare (RFC 4798 section 3).
void label_as_ipv6(LabelStack& push) {
  if (push.empty()) {
    push.push_back(oam::ipv6_explicit_null);
  } else if (push.back() == explicit_null) {
    push.back() = oam::ipv6_explicit_null;
  }
}

}  // namespace

Output KernelPlane::in_force(const Output& usual) const {
  if (ports_.is_lit(usual.link)) {
    return usual;
  }
  return bypasses_.backup_of(usual, std::bind_front(&Ports::is_lit, &ports_)).value_or(usual);
}

std::optional<Hop> KernelPlane::hop_of(const Output& output) const {
  const unsigned device = ports_.at(output.link).device;
  if (device == 0) {
    return std::nullopt;
  }
  return Hop{device, config_.link(output.link).remote_address, output.push};
}

std::optional<Hop> KernelPlane::wanted_for(Label label) const {
  const auto found = bank_.correlators().find({std::nullopt, label});
  if (found == bank_.correlators().end()) {
    return std::nullopt;
  }
  const Outputs& out = found->second.action.out;
  return out.empty() ? Hop{loopback} : hop_of(in_force(out.front()));
}

std::optional<Action> KernelPlane::action_of(const Hop& hop) const {
  if (hop == Hop{loopback}) {
    return Action{.deliver = true};
  }
  for (const LinkConfig& link : config_.links) {
    if (link.remote_address == hop.gateway && ports_.at(link.id).device == hop.device) {
      return Action{.out = {Output{link.id, hop.push}}};
    }
  }
  return std::nullopt;
}

const IngressEntry* KernelPlane::entry_for(const std::string& lsp) const {
  const auto found = bank_.ingresses().find(selector_.entry_for(lsp));
  return found == bank_.ingresses().end() || found->second.entry.out.empty() ? nullptr : &found->second.entry;
}

std::map<BoundPrefix, PrefixRoute> KernelPlane::wanted_prefixes() const {
  std::map<BoundPrefix, PrefixRoute> wanted;
  if (!file_.traffic) {
    return wanted;
  }
  const TrafficConfig& traffic = *file_.traffic;
  for (const auto& [prefix, lsp] : traffic.bindings) {
    const IngressEntry* entry = entry_for(lsp);
    if (entry == nullptr) {
      continue;
    }
    Output out = entry->out.front();
    if (prefix.ipv6) {
      label_as_ipv6(out.push);
    }
    out = in_force(out);
    if (ports_.is_lit(out.link)) {
      // The kernel takes the labels that it pushes off the route's MTU.
      const auto labels = static_cast<std::uint32_t>(4 * out.push.size());
      wanted[prefix] = prefix.ipv6 ? PrefixRoute{*hop_of(out), std::max(traffic.mtu, least_ipv6_mtu) + labels}
                                   : PrefixRoute{*hop_of(out), traffic.mtu + labels, traffic.address.value_or(Ipv4{})};
    }
  }
  return wanted;
}

void KernelPlane::follow_ports() {
  if (!ports_.is_in_doubt()) {
    return;
  }
  const std::map<PortId, Ports::Port> before = ports_.all();
  ports_.look();
  std::set<PortId> dark;
  bool changed = false;
  for (const auto& [link, port] : ports_.all()) {
    const auto old = before.find(link);
    if (old == before.end() || old->second.lit != port.lit) {
      news_.links.emplace_back(link, port.lit ? LinkState::up : LinkState::down);
    }
    if (old == before.end() || old->second != port) {
      stale_links_.insert(link);
      changed = true;
    }
    if (!port.lit) {
      dark.insert(link);
    }
    if (port.device != 0 && (old == before.end() || old->second.device != port.device)) {
      warn_if_filtering(port.name);
    }
  }
  if (changed || before.size() != ports_.all().size()) {
    // A bypass may have started on any of those that changed.
    stale_links_.insert(dark.begin(), dark.end());
    messenger_.side_channel().set_dark(std::move(dark));
  }
  if (!tables_.prefixes().empty()) {
    tables_.doubt_prefixes();
  }
  stale_prefixes_ = true;
  stale_settings_ = true;
}

void KernelPlane::follow_tables() {
  const Tables::Drift drift = tables_.look();
  stale_prefixes_ = stale_prefixes_ || drift.prefixes;
  bool foreign_changed = false;
  for (const Label label : drift.labels) {
    const auto held = tables_.labels().find(label);
    const bool gone = held == tables_.labels().end();
    if (!gone && !held->second.is_ours && label >= config_.labels.first && label <= config_.labels.last) {
      foreign_changed = foreign_.insert(label).second || foreign_changed;
    } else {
      foreign_changed = foreign_.erase(label) > 0 || foreign_changed;
    }
    if (const auto wanted = wanted_for(label);
        wanted && (gone || (held->second.is_ours && held->second.hop != wanted))) {
      log_.warn("kernel.mended", fmt::format("the route of the label {} was removed or changed", raw(label)));
    }
    stale_labels_.push_back(label);
  }
  if (foreign_changed) {
    news_.foreign = foreign_;
  }
}

void KernelPlane::mark_labels_leaving_by(const std::set<PortId>& links) {
  if (links.empty()) {
    return;
  }
  for (const auto& [key, correlator] : bank_.correlators()) {
    if (const Outputs& out = correlator.action.out; !out.empty() && links.contains(out.front().link)) {
      stale_labels_.push_back(key.label);
    }
  }
}

void KernelPlane::restore_settings() {
  try {
    make_room_for_labels(config_.labels.last);
    for (const auto& [link, port] : ports_.all()) {
      if (port.device != 0) {
        accept_labels_on(port.name);
      }
    }
  } catch (const std::runtime_error& error) {
    log_.warn("kernel.setting", error.what());
  }
}

KernelPlane::Refused KernelPlane::reconcile() {
  follow_ports();
  follow_tables();
  mark_labels_leaving_by(std::exchange(stale_links_, {}));
  std::vector<Label> labels = std::exchange(stale_labels_, {});
  std::ranges::sort(labels);
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  if (keeps_strays_) {
    std::erase_if(labels, [&](Label label) { return !bank_.correlators().contains({std::nullopt, label}); });
  }
  Refused refused{tables_.set_labels(labels, std::bind_front(&KernelPlane::wanted_for, this))};
  if (std::exchange(stale_prefixes_, false)) {
    auto wanted = wanted_prefixes();
    if (keeps_strays_ && bank_.ingresses().empty()) {
      wanted = tables_.prefixes();
    }
    refused.prefixes = tables_.set_prefixes(wanted);
  }
  // Last, so that it delays no repair.
  if (std::exchange(stale_settings_, false)) {
    restore_settings();
  }
  for (const auto& [label, reason] : refused.labels) {
    refused_labels_.push_back(label);
    log_.warn("kernel.refused", reason);
  }
  for (const auto& [prefix, reason] : refused.prefixes) {
    log_.warn("kernel.refused", reason);
  }
  if (!refused.labels.empty() || !refused.prefixes.empty()) {
    next_retry_ = std::min(next_retry_, clock_now() + retry_period);
  }
  return refused;
}

}  // namespace gmpls::kernel
