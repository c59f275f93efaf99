// A copy of the kernel's label table and of our prefix routes. Every change that we make to them goes through here.
//
// Asked to remove a label's route, the kernel does so whoever made it. So the copy includes other software's labels,
// and we replace or remove a route only if the copy, brought up to date just before, says that it is ours.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "daemon/kernel/routes.h"

namespace gmpls::kernel {

class Tables {
 public:
  /// What other programs have changed since the last `look`.
  struct Drift {
    std::vector<Label> labels;
    bool prefixes = false;
  };

  template <typename Key>
  using Refusals = std::vector<std::pair<Key, std::string>>;

  /// `changed` runs when `look` has something to tell.
  Tables(Loop& loop, Task changed);

  const std::unordered_map<Label, LabelRoute>& labels() const { return labels_; }
  const std::map<BoundPrefix, PrefixRoute>& prefixes() const { return prefixes_; }

  /// Brings the copy up to date.
  Drift look();
  /// Makes the next `look` read the kernel's tables in full.
  void doubt() { labels_in_doubt_ = prefixes_in_doubt_ = true; }
  /// The same for the prefixes alone, which the kernel drops with no notification when their device goes down.
  void doubt_prefixes() { prefixes_in_doubt_ = true; }

  /// Makes the route of each label what `wanted` says. No label may be listed twice.
  Refusals<Label> set_labels(const std::vector<Label>& labels, const std::function<std::optional<Hop>(Label)>& wanted);
  /// Our routes for any other prefixes are removed.
  Refusals<BoundPrefix> set_prefixes(const std::map<BoundPrefix, PrefixRoute>& wanted);

 private:
  void hear(const nlmsghdr& message);
  void read_labels();
  void read_prefixes();

  Task changed_;
  host::Netlink netlink_;
  host::NetlinkWatch watch_;
  std::unordered_map<Label, LabelRoute> labels_;
  std::map<BoundPrefix, PrefixRoute> prefixes_;
  Drift drift_;
  bool labels_in_doubt_ = true;
  bool prefixes_in_doubt_ = true;
};

}  // namespace gmpls::kernel
