// Chooses between the working path and the standby of each protected LSP that starts at a switch.
//
// A path is "whole" while it has an ingress entry and no alarm names any of its links. Traffic leaves a path at once
// when it stops being whole. The preferred path is the working one, unless an operator's order (`lsp switch`) says
// otherwise. Traffic returns to it when it has been whole for the hold time, or at once on a new order.
#pragma once

#include <array>
#include <set>

#include "lib/aols/alarms.h"
#include "lib/labels/name_table.h"
#include "lib/node/switch_batch.h"

namespace gmpls::aols {

class Selector {
 public:
  /// Each change of path is appended to `changes`.
  Selector(const Alarms& alarms, std::vector<Selection>& changes) : alarms_(alarms), changes_(changes) {}

  /// For an entry that has a PathRole, and is new or changed.
  void set(const std::string& entry, const PathRole& role);
  void remove(const std::string& entry, const PathRole& role);
  /// Calls those two as needed for any ingress entry that is made, changed or removed. One of the two may be null.
  void entry_changed(const IngressEntry* before, const IngressEntry* after);
  void alarms_changed();
  /// For a switch that has restarted, and whose packets went on taking the standby meanwhile.
  void resume_on_standby(const std::string& traffic);
  void advance(TimePoint now);
  TimePoint next_deadline() const;

  /// The name of the ingress entry that now takes the traffic of the LSP `name`.
  std::string entry_for(const std::string& name) const;
  struct Target {
    std::string name;
    /// It is a bypass, or the path that has no traffic.
    bool spare = false;
  };
  /// The name to which a probe must be sent to cross the entry.
  Target probe_for(const IngressEntry& entry) const;
  std::vector<Selection> on_standby() const;

 private:
  struct Candidate {
    std::string entry;
    std::vector<Interface> links;
  };

  struct Pair {
    /// The working path's entries and then the standby's, newest last.
    std::array<std::vector<Candidate>, 2> sides;
    PathOrder order;
    std::optional<Duration> hold;
    bool on_standby = false;
    /// The preferred path has had the traffic since the last order, so a return to it must wait for the hold time.
    bool settled = false;
    /// Set while the preferred path is whole and idle.
    std::optional<TimePoint> revert_at;
  };

  bool is_whole(const Pair& pair, bool standby) const;
  bool should_be_on_standby(const Pair& pair) const;
  void decide(const std::string& traffic, Pair& pair);
  void decide_slice();

  const Alarms& alarms_;
  std::vector<Selection>& changes_;
  NameTable<Pair> pairs_;
  /// The pairs at positions below this have not been decided since the alarms changed. They are taken a slice at a
  /// time, so that packets are forwarded in between, and a packet does not wait for its pair's turn.
  std::size_t undecided_ = 0;
  /// Pairs whose hold time is to start at the next `advance`, since only that is given the time.
  std::vector<std::string> starting_;
  /// An item is stale unless it is its pair's `revert_at`.
  std::set<std::pair<TimePoint, std::string>> reverts_;
};

}  // namespace gmpls::aols
