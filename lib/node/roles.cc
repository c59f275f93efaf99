#include "lib/node/roles.h"

#include <algorithm>

namespace gmpls {
namespace {

PathRole path_role(const LspSpec& spec) {
  const Protection& protection = spec.options.protection;
  PathRole role{spec.name, protection.role == Protection::Role::standby};
  if (role.standby) {
    role.traffic = principal_name(spec.name);
  } else {
    role.order = protection.order;
    role.revert_after = spec.revert_after;
  }
  std::ranges::transform(spec.route, std::back_inserter(role.links), &RouteHop::interface);
  return role;
}

bool skips_neighbour(const LinkConfig& link, const LspSpec& bypass) {
  // A node that has found its neighbour knows neither its name nor its router id, so the PCE says which it is.
  if (const Protection& protection = bypass.options.protection; protection.role == Protection::Role::bypass) {
    return protection.disjoint == Disjoint::node;
  }
  return link.neighbour != bypass.egresses.front() && !link.leads_to(bypass.endpoint);
}

}  // namespace

const LinkConfig* bypassed_link(const NodeConfig& config, const Protection& protection) {
  const auto link =
      std::ranges::find(config.links, protection.bypassed, [&](const LinkConfig& it) { return config.remote_end(it); });
  return protection.is_bypass() && link != config.links.end() ? &*link : nullptr;
}

IngressEntry ingress_entry(const NodeConfig& config, const LspSpec& spec, Outputs out) {
  IngressEntry entry{spec.name, spec.egresses, spec.bandwidth, std::move(out)};
  const Protection& protection = spec.options.protection;
  if (protection.kind == Protect::path) {
    entry.path = path_role(spec);
  } else if (const LinkConfig* link = protection.is_bypass() ? bypassed_link(config, protection) : nullptr) {
    const auto is_ours = [](const LinkConfig& it) { return it.abilities.private_objects; };
    entry.bypass.emplace({.port = link->id,
                          .merge_point = spec.endpoint,
                          .skips_node = skips_neighbour(*link, spec),
                          .retraceable = spec.install == Install::push || std::ranges::all_of(config.links, is_ours)});
  }
  entry.wants_repair = protection.kind == Protect::local;
  if (abilities_of(config.plane).native) {
    entry.target.emplace({spec.endpoint});
  }
  return entry;
}

}  // namespace gmpls
