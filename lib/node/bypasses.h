// The bypass tunnels that start at a node (facility backup, RFC 4090), and the rule that gives an entry's backup when
// its link is down. The switch, its daemon and the audit all use this class, so they agree on every backup.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "lib/node/switch_batch.h"

namespace gmpls {

class Bypasses {
 public:
  /// Call for any ingress entry. One with no BypassRole is not a bypass, and removes any bypass of the same name.
  void set(const IngressEntry& entry);
  void remove(const std::string& name);

  bool empty() const { return entries_.empty(); }
  const IngressEntry* find(const std::string& name) const;
  /// The first bypass round the port, by name, that passes `test`.
  template <typename Test>
  const IngressEntry* find(PortId port, Test test) const {
    for (const auto& [name, entry] : entries_) {
      if (entry.bypass->port == port && test(entry)) {
        return &entry;
      }
    }
    return nullptr;
  }

  /// What to send in place of `out`, through a bypass whose first link is `usable`. A bypass that also avoids the next
  /// node is preferred.
  template <typename Usable>
  std::optional<Output> backup_of(const Output& out, Usable usable) const {
    for (const bool skips_node : {true, false}) {
      const IngressEntry* chosen = find(out.link, [&](const IngressEntry& it) {
        return it.bypass->skips_node == skips_node && takes(it, out) && usable(it.out.front().link);
      });
      if (chosen != nullptr) {
        return through(*chosen, out);
      }
    }
    return std::nullopt;
  }

  /// The first of those round the port that end at the neighbour, and so serve every label.
  const IngressEntry* round_link(PortId port) const {
    return find(port, [](const IngressEntry& it) { return !it.bypass->skips_node; });
  }
  /// What `out` becomes on a bypass that can take it.
  static Output through(const IngressEntry& bypass, const Output& out);

 private:
  static bool takes(const IngressEntry& bypass, const Output& out);

  std::map<std::string, IngressEntry> entries_;
};

}  // namespace gmpls
