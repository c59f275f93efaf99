#include "daemon/kernel/tables.h"

#include <utility>

#include <fmt/core.h>
#include <linux/rtnetlink.h>

namespace gmpls::kernel {
namespace {

std::string refusal_text(const std::string& subject, const host::Netlink::Refusal& refusal) {
  if (refusal.error == EEXIST) {
    return fmt::format("other software has a route for {} in the kernel", subject);
  }
  return fmt::format("the kernel refused the route for {}: {}", subject, refusal.reason);
}

}  // namespace

Tables::Tables(Loop& loop, Task changed)
    : changed_(std::move(changed)),
      watch_(loop, {RTNLGRP_MPLS_ROUTE, RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE}, std::bind_front(&Tables::hear, this),
             [this] {
               doubt();
               changed_();
             }) {
  netlink_.filter_dumps();
  watch_.ignore(netlink_);
}

void Tables::hear(const nlmsghdr& message) {
  if (message.nlmsg_type != RTM_NEWROUTE && message.nlmsg_type != RTM_DELROUTE) {
    return;
  }
  if (const auto found = label_route_in(message)) {
    if (message.nlmsg_type == RTM_NEWROUTE) {
      labels_[found->first] = found->second;
    } else {
      labels_.erase(found->first);
    }
    drift_.labels.push_back(found->first);
    changed_();
  } else if (has_place_of_binding(message)) {
    prefixes_in_doubt_ = true;
    changed_();
  }
}

Tables::Drift Tables::look() {
  watch_.receive();
  if (labels_in_doubt_) {
    read_labels();
    labels_in_doubt_ = false;
  }
  if (prefixes_in_doubt_) {
    read_prefixes();
    prefixes_in_doubt_ = false;
  }
  return std::exchange(drift_, {});
}

void Tables::read_labels() {
  std::unordered_map<Label, LabelRoute> found;
  netlink_.dump({RTM_GETROUTE, NLM_F_DUMP, rtmsg{.rtm_family = AF_MPLS}}, [&](const nlmsghdr& message) {
    if (auto route = label_route_in(message); route && route->first >= first_label) {
      found.insert(std::move(*route));
    }
  });
  for (const auto& [label, route] : found) {
    const auto known = labels_.extract(label);
    if (!known || known.mapped().hop != route.hop || known.mapped().is_ours != route.is_ours) {
      drift_.labels.push_back(label);
    }
  }
  for (const auto& [label, gone] : std::exchange(labels_, std::move(found))) {
    drift_.labels.push_back(label);
  }
}

void Tables::read_prefixes() {
  prefixes_.clear();
  drift_.prefixes = true;
  for (const std::uint8_t family : {std::uint8_t{AF_INET}, std::uint8_t{AF_INET6}}) {
    const rtmsg ours{.rtm_family = family, .rtm_table = RT_TABLE_MAIN, .rtm_protocol = route_protocol};
    netlink_.dump({RTM_GETROUTE, NLM_F_DUMP, ours}, [&](const nlmsghdr& message) {
      if (auto route = prefix_route_in(message)) {
        prefixes_.insert(std::move(*route));
      }
    });
  }
}

Tables::Refusals<Label> Tables::set_labels(const std::vector<Label>& labels,
                                           const std::function<std::optional<Hop>(Label)>& wanted) {
  Refusals<Label> refusals;
  std::vector<std::pair<Label, Verb>> changes;
  const auto name = [](Label label) { return fmt::format("the label {}", raw(label)); };
  for (const Label label : labels) {
    std::optional<Hop> hop = wanted(label);
    const auto held = labels_.find(label);
    if (held == labels_.end()) {
      if (hop) {
        changes.emplace_back(label, Verb::create);
        labels_[label] = {std::move(*hop)};
      }
    } else if (!held->second.is_ours) {
      if (hop) {
        refusals.emplace_back(label, refusal_text(name(label), {.error = EEXIST}));
      }
    } else if (!hop) {
      changes.emplace_back(label, Verb::remove);
      labels_.erase(held);
    } else if (*hop != held->second.hop) {
      changes.emplace_back(label, Verb::replace);
      held->second.hop = std::move(*hop);
    }
  }
  // The copy already has changes that the kernel has yet to make. Mark it as in doubt, in case making them throws.
  const bool was_in_doubt = std::exchange(labels_in_doubt_, true);
  const auto failed = netlink_.change(changes.size(), [&](std::size_t index) {
    const auto [label, verb] = changes[index];
    return route_request(verb, label, verb == Verb::remove ? Hop() : labels_.at(label).hop);
  });
  labels_in_doubt_ = was_in_doubt || !failed.empty();
  for (const host::Netlink::Refusal& refusal : failed) {
    const Label label = changes[refusal.index].first;
    refusals.emplace_back(label, refusal_text(name(label), refusal));
  }
  return refusals;
}

Tables::Refusals<BoundPrefix> Tables::set_prefixes(const std::map<BoundPrefix, PrefixRoute>& wanted) {
  std::vector<std::pair<BoundPrefix, Verb>> changes;
  for (const auto& [prefix, route] : wanted) {
    if (const auto held = prefixes_.find(prefix); held == prefixes_.end() || held->second != route) {
      changes.emplace_back(prefix, held == prefixes_.end() ? Verb::create : Verb::replace);
    }
  }
  for (const auto& [prefix, route] : prefixes_) {
    if (!wanted.contains(prefix)) {
      changes.emplace_back(prefix, Verb::remove);
    }
  }
  const auto failed = netlink_.change(changes.size(), [&](std::size_t index) {
    const auto& [prefix, verb] = changes[index];
    return route_request(verb, prefix, verb == Verb::remove ? PrefixRoute() : wanted.at(prefix));
  });
  std::map<BoundPrefix, PrefixRoute> before = std::exchange(prefixes_, wanted);
  Refusals<BoundPrefix> refusals;
  for (const host::Netlink::Refusal& refusal : failed) {
    const BoundPrefix& prefix = changes[refusal.index].first;
    prefixes_.erase(prefix);
    // With ESRCH it has gone already, and its device with it.
    if (refusal.error != ESRCH) {
      prefixes_.insert(before.extract(prefix));
      refusals.emplace_back(prefix, refusal_text(to_string(prefix), refusal));
    }
  }
  return refusals;
}

}  // namespace gmpls::kernel
