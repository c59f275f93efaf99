#include "lib/rsvp/engine/first_path.h"

#include <fmt/core.h>

namespace gmpls::rsvp {
namespace {

/// The largest packet that the sender may send; the ADSPEC finds what the path can carry.
constexpr std::uint32_t sender_mtu = 9000;

bool is_plain(const LspSpec& spec, const Rules& rules) {
  for (const RouteHop& hop : spec.route) {
    if (hop.depth != (&hop == &spec.route.back() ? rules.last_hop_depth() : 1)) {
      return false;
    }
  }
  return spec.sharing == Sharing::shared;
}

void add_label_hints(Path& path, const LspOptions& options) {
  if (options.label_set) {
    path.label_set = *options.label_set;
  }
  if (options.suggested_label) {
    path.suggested_label = {*options.suggested_label, true};
  }
  if (!options.suggested_vector.empty()) {
    path.suggested_vector.emplace({options.suggested_vector});
  }
  path.request.generalized = options.generalized || path.label_set || path.suggested_label || path.suggested_vector;
}

}  // namespace

std::optional<std::string> spec_fault(const NodeConfig& config, const LspSpec& spec) {
  if (auto fault = request_fault(spec.name, spec.bandwidth, spec.options)) {
    return fault;
  }
  if (spec.route.empty() || spec.route.size() > LspSpec::max_hops) {
    return fmt::format("a route must have from 1 to {} hops", LspSpec::max_hops);
  }
  std::vector<Depth> depths;
  depths.reserve(spec.route.size());
  for (const RouteHop& hop : spec.route) {
    depths.push_back(hop.depth);
  }
  Rules rules = config.rules;
  rules.php = rules.php || spec.options.protection.is_bypass();
  return depths_fault(depths, rules);
}

Path first_path(const NodeConfig& config, const LspSpec& spec, const LspKey& key) {
  Path path{.session = key.session, .sender = key.sender};
  RouteObject& route = path.route.emplace();
  for (const RouteHop& hop : spec.route) {
    route.push_back(RouteItem::hop(hop.interface, hop.loose));
  }
  if (!is_plain(spec, config.rules)) {
    std::vector<HopDepth>& depths = path.depths.emplace({spec.sharing}).hops;
    depths.reserve(spec.route.size());
    for (const RouteHop& hop : spec.route) {
      depths.push_back({hop.interface, hop.depth});
    }
  }
  const LspOptions& options = spec.options;
  path.attribute = {.affinities = options.affinities,
                    .setup_priority = options.setup_priority,
                    .holding_priority = options.holding_priority,
                    .flags = SessionAttribute::label_recording | SessionAttribute::shared_explicit,
                    .name = spec.name};
  // RFC 4090 section 5.
  if (options.protection.kind == Protect::local) {
    const bool node = options.protection.disjoint == Disjoint::node;
    path.attribute->flags |=
        static_cast<std::uint8_t>(SessionAttribute::local_protection | (node ? SessionAttribute::node_protection : 0));
  }
  // RFC 4872 section 7.
  if (config.rsvp.notify || options.protection.kind == Protect::path) {
    path.passed_on.push_back(notify_request(config.router_id));
  }
  if (options.admin_down) {
    path.admin = {AdminStatus::reflect | AdminStatus::down};
  }
  path.tspec = TrafficSpec::of(spec.bandwidth, sender_mtu);
  path.adspec = Adspec::initial();
  path.record.emplace();
  add_label_hints(path, spec.options);
  return path;
}

}  // namespace gmpls::rsvp
