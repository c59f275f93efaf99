#include "lib/pce/sync.h"

#include <algorithm>

#include <fmt/format.h>

#include "lib/network/input_error.h"

namespace gmpls::pce {
namespace {

using Names = std::vector<std::string>;
using Ends = std::pair<std::string, Names>;

Ends ends_of(std::string from, Names to) {
  std::ranges::sort(to);
  return {std::move(from), std::move(to)};
}

bool is_planned(const Record& record) { return record.origin != 0 && record.standing != Record::Standing::deleting; }

/// Whether it has a name that `make_plan` gives to an unnamed demand: "FROM-TO", "FROM-TO-2" and so on.
bool is_unnamed(const Record& record) {
  const Request& request = record.request;
  std::string stem = request.ingress + "-" + (request.egresses.size() == 1 ? request.egresses.front() : "tree");
  std::ranges::replace(stem, ' ', '_');
  const std::string_view rest = std::string_view(request.name).substr(std::min(stem.size(), request.name.size()));
  return request.name.starts_with(stem) &&
         (rest.empty() || (rest.size() > 1 && rest[0] == '-' && rest.find_first_not_of("0123456789", 1) == rest.npos));
}

/// What a demand says beside its ends and its bandwidth.
struct Terms {
  Names route;
  std::optional<double> max_delay;
  Protect protect = Protect::none;
  Disjoint disjoint = Disjoint::link;
  bool operator==(const Terms&) const = default;
};

class Comparison {
 public:
  explicit Comparison(const State& state) : state_(state), network_(state.network()) {}

  Difference run(const std::vector<Demand>& demands) && {
    std::map<Ends, std::vector<Group>> groups;
    for (const Demand& demand : demands) {
      check_demand(network_, demand);
      if (demand.name.empty()) {
        add_to(groups[ends_of(network_.node(demand.from).name, names_of(network_, demand.to))], demand);
      } else {
        compare_named(demand);
      }
    }
    std::map<Ends, std::vector<const Request*>> pools;
    for (const auto& [name, record] : state_.records) {
      if (!is_planned(record) || named_.contains(name)) {
        continue;
      }
      if (Ends ends = ends_of(record.request.ingress, record.request.egresses);
          is_unnamed(record) && groups.contains(ends)) {
        pools[std::move(ends)].push_back(&record.request);
      } else {
        difference_.deleted.push_back(name);
      }
    }
    for (auto& [ends, same_ends] : groups) {
      compare_unnamed(same_ends, std::move(pools[ends]));
    }
    std::ranges::stable_partition(difference_.changed, [&](const Difference::Changed& it) {
      return it.change.bandwidth && *it.change.bandwidth < state_.records.at(it.change.name).request.bandwidth;
    });
    return std::move(difference_);
  }

 private:
  /// Unnamed demands with the same ends and terms, and the LSPs that are to carry them.
  struct Group {
    Terms terms;
    std::vector<Demand> demands;
    std::vector<const Request*> carriers;
  };

  Terms terms_of(const Demand& demand) const {
    return {names_of(network_, demand.route), demand.max_delay, demand.protection(),
            demand.protection() == Protect::none ? Disjoint::link : demand.disjoint};
  }

  Terms terms_of(const Request& request) const {
    const Protection& protection = request.options.protection;
    Terms terms{{}, request.max_delay, protection.kind, protection.disjoint};
    if (!request.route.empty()) {
      terms.route = names_of(network_, state_.te.nodes_of(control::spec_for(request)));
    }
    return terms;
  }

  void add_to(std::vector<Group>& groups, const Demand& demand) const {
    const Terms terms = terms_of(demand);
    const auto found = std::ranges::find(groups, terms, &Group::terms);
    (found == groups.end() ? groups.emplace_back(Group{terms}) : *found).demands.push_back(demand);
  }

  /// Nothing if the LSP is as it is wanted.
  std::optional<Difference::Changed> change_of(const Request& request, Rate bandwidth, const Terms& terms,
                                               const Names& leaves) const {
    control::Change change{request.name};
    const Terms held = terms_of(request);
    Names what;
    if (bandwidth != request.bandwidth) {
      change.bandwidth = bandwidth;
      what.push_back(fmt::format("bandwidth from {} to {}", to_string(request.bandwidth), to_string(bandwidth)));
    }
    if (terms.route != held.route) {
      change.unpin = terms.route.empty();
      change.route.items = terms.route;
      what.push_back(change.unpin ? "any route" : fmt::format("route {}", fmt::join(terms.route, ">")));
    }
    if (terms.max_delay != held.max_delay) {
      change.max_delay = terms.max_delay.value_or(Extent::endless);
      what.push_back(terms.max_delay ? fmt::format("at most {} ms", *terms.max_delay) : "any delay");
    }
    if (terms.protect != held.protect || terms.disjoint != held.disjoint) {
      change.protect = terms.protect;
      change.disjoint = terms.disjoint;
      what.push_back(
          fmt::format("protection {}{}", to_string(terms.protect), terms.disjoint == Disjoint::node ? " by node" : ""));
    }

    if (!std::ranges::is_permutation(leaves, request.egresses)) {
      change.egresses = leaves;
      what.push_back(fmt::format("leaves {}", fmt::join(leaves, "|")));
    }
    if (what.empty()) {
      return std::nullopt;
    }
    return Difference::Changed{std::move(change), fmt::to_string(fmt::join(what, ", "))};
  }

  void keep(const Request& request, std::optional<Difference::Changed> change) {
    if (change) {
      difference_.changed.push_back(std::move(*change));
    } else {
      difference_.unchanged.push_back(request.name);
    }
  }

  void compare_named(const Demand& demand) {
    if (!named_.insert(demand.name).second) {
      throw InputError(fmt::format("there are two demands named '{}'", demand.name));
    }
    const auto known = state_.records.find(demand.name);
    if (known == state_.records.end()) {
      difference_.added.push_back(demand);
      return;
    }
    const Record& record = known->second;
    const Request& request = record.request;
    const Names leaves = names_of(network_, demand.to);
    auto change = change_of(request, demand.bandwidth, terms_of(demand), leaves);
    const bool same_ingress = request.ingress == network_.node(demand.from).name;
    if (record.origin == 0 && (change || !same_ingress)) {
      throw InputError(
          fmt::format("there is already a different LSP named '{}', which `apply` did not make", demand.name));
    }
    // A signalled LSP cannot be given another egress while it is up.
    const bool is_another = !same_ingress || (change && change->change.egresses && request.install != Install::push);
    if (is_another || record.standing == Record::Standing::deleting) {
      difference_.deleted.push_back(demand.name);
      difference_.added.push_back(demand);
    } else {
      keep(request, std::move(change));
    }
  }

  void compare_unnamed(std::vector<Group>& groups, std::vector<const Request*> pool) {
    for (Group& group : groups) {
      std::erase_if(pool, [&](const Request* request) {
        return terms_of(*request) == group.terms && group.carriers.emplace_back(request) != nullptr;
      });
    }
    for (Group& group : groups) {
      if (group.carriers.empty() && !pool.empty()) {
        group.carriers.push_back(pool.back());
        pool.pop_back();
      }
      share_out(group);
    }
    for (const Request* request : pool) {
      difference_.deleted.push_back(request->name);
    }
  }

  /// Adjusts the group's LSPs to its new total: the largest takes any growth, and the smallest give up any surplus.
  void share_out(Group& group) {
    if (group.carriers.empty()) {
      std::ranges::move(group.demands, std::back_inserter(difference_.added));
      return;
    }
    std::ranges::stable_sort(group.carriers, {}, [](const Request* request) { return request->bandwidth; });
    Rate excess = Rate{} - total_bandwidth(group.demands);
    for (const Request* carrier : group.carriers) {
      excess += carrier->bandwidth;
    }
    for (const Request* carrier : group.carriers) {
      const bool largest = carrier == group.carriers.back();
      const Rate cut = largest ? excess : std::clamp(excess, Rate{}, carrier->bandwidth);
      excess -= cut;
      if (!largest && cut == carrier->bandwidth && cut > Rate{}) {
        difference_.deleted.push_back(carrier->name);
      } else {
        keep(*carrier, change_of(*carrier, carrier->bandwidth - cut, group.terms, carrier->egresses));
      }
    }
  }

  const State& state_;
  const Network& network_;
  std::set<std::string> named_;
  Difference difference_;
};

/// Runs one batch after another, since each may need the room that the one before frees.
class Reconciling : public std::enable_shared_from_this<Reconciling> {
 public:
  Reconciling(State& state, const Difference& difference, std::function<void(const BatchResult&)> done)
      : state_(state), done_(std::move(done)), result_{difference.deleted.size() + difference.changed.size()} {
    for (const Difference::Changed& changed : difference.changed) {
      const auto& bandwidth = changed.change.bandwidth;
      const bool shrinks = bandwidth && *bandwidth < state.records.at(changed.change.name).request.bandwidth;
      batches_[shrinks ? 0 : 1].push_back(changed.change);
    }
  }

  BatchProgress then_go_on() {
    return [self = shared_from_this()](const BatchResult& part) {
      if (part.complete()) {
        self->result_.succeeded += part.succeeded;
        self->result_.failures.insert(self->result_.failures.end(), part.failures.begin(), part.failures.end());
        self->state_.batch_steps.emplace_back([self] { self->go_on(); });
      }
    };
  }

 private:
  void go_on() {
    if (next_ < batches_.size()) {
      change_lsps(state_, std::move(batches_.at(next_++)), then_go_on());
      return;
    }
    --state_.plans_under_way;
    done_(result_);
  }

  State& state_;
  std::function<void(const BatchResult&)> done_;
  BatchResult result_;
  std::array<std::vector<control::Change>, 2> batches_;
  std::size_t next_ = 0;
};

}  // namespace

Difference difference_from(const State& state, const std::vector<Demand>& demands) {
  return Comparison(state).run(demands);
}

void reconcile(State& state, const Difference& difference, std::uint64_t origin,
               std::function<void(const BatchResult&)> done) {
  const auto mark = [&](const std::string& name) {
    if (Record& record = state.records.at(name); record.origin != 0 && std::exchange(record.origin, origin) != origin) {
      state.save(record);
    }
  };
  std::ranges::for_each(difference.unchanged, mark);
  for (const Difference::Changed& changed : difference.changed) {
    mark(changed.change.name);
  }
  ++state.plans_under_way;
  delete_lsps(state, difference.deleted, Removal::done,
              std::make_shared<Reconciling>(state, difference, std::move(done))->then_go_on());
}

std::size_t count_doubled(const State& state, const std::vector<Demand>& demands, std::uint64_t origin) {
  std::set<Ends> served;
  for (const auto& [name, record] : state.records) {
    if (is_planned(record) && record.origin != origin && is_unnamed(record)) {
      served.insert(ends_of(record.request.ingress, record.request.egresses));
    }
  }
  const Network& network = state.network();
  return std::ranges::count_if(demands, [&](const Demand& demand) {
    return demand.name.empty() && !served.empty() &&
           served.contains(ends_of(network.node(demand.from).name, names_of(network, demand.to)));
  });
}

}  // namespace gmpls::pce
