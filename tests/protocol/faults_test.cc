// Random requests and random faults, with the real engines, switches and controller. GMPLS_SEEDS=FIRST-LAST runs
// others.
#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/pce/batch.h"
#include "lib/plan/planning.h"
#include "lib/sim/configs.h"
#include "tests/protocol/scenario.h"

namespace gmpls::test {
namespace {

class Storm {
 public:
  using Sabotage = std::function<void(sim::Cluster&)>;

  explicit Storm(std::uint64_t seed, const Sabotage& sabotage = {})
      : random_(seed),
        network_(random_network()),
        cluster_(sim::configs_for(network_, {.refresh = 10s, .setup_timeout = 10s}), seed) {
    cluster_.conditions.on_tables_changed = [this] { check_forwarding(); };
    start_pce();
    if (sabotage) {
      sabotage(cluster_);
    }
  }

  /// The first thing that went wrong, or nothing.
  std::string run() {
    cluster_.conditions.loss = pick(3) * 0.1;
    cluster_.conditions.duplication = pick(2) * 0.1;
    cluster_.conditions.jitter = pick(3) * 5ms;
    for (int step = 0; step < 80 && fault_.empty(); ++step) {
      pick(3) == 0 ? upset() : make_request();
      run_for(pick(4) == 0 ? pick(1500) * 1ms : pick(8000) * 1us);
    }
    heal();
    check_settled();
    for (const std::string& name : names()) {
      pce::delete_lsp(cluster_.ask_pce(), name, {[](const auto&) {}});
    }
    run_for(5s);
    const std::string left = leftovers_in(cluster_);
    require(left.empty(), "left after deleting all: " + left);
    return fault_;
  }

  const std::string& history() const { return history_; }
  std::size_t most_up() const { return most_up_; }

 private:
  std::uint32_t pick(std::size_t count) { return static_cast<std::uint32_t>(random_() % count); }
  NodeId any_node() { return NodeId{pick(network_.node_count())}; }
  const std::string& name_of(NodeId node) const { return network_.node(node).name; }
  void note(const std::string& text) {
    history_ += fmt::format("{:.4f} {}\n", Seconds(cluster_.now() - TimePoint()).count(), text);
  }
  void require(bool holds, const std::string& otherwise) {
    if (!holds && fault_.empty()) {
      note(fault_ = otherwise);
      for (const pce::NetworkEvent& event :
           cluster_.pce() != nullptr ? cluster_.pce()->events : std::deque<pce::NetworkEvent>()) {
        history_ +=
            fmt::format("  PCE {:.4f} {}: {}\n", Seconds(event.time - TimePoint()).count(), event.subject, event.text);
      }
    }
  }
  void start_pce() { cluster_.start_pce(methods(), {"auto"}); }

  Network random_network() {
    Network network;
    network.rules = {pick(2) == 0 ? LabelSpace::per_fibre : LabelSpace::per_platform, pick(2) == 0, 2};
    const std::uint32_t count = 5 + pick(3);
    for (std::uint32_t index = 0; index < count; ++index) {
      network.add_node({std::string(1, static_cast<char>('A' + index)), 4 + pick(8)});
    }
    for (std::uint32_t index = 0; index < count + 2; ++index) {
      const std::uint32_t step = index < count ? 1 : 1 + pick(count - 1);
      network.add_link_pair({NodeId{index % count}, NodeId{(index + step) % count}, mbps(1000)});
    }
    return network;
  }

  std::vector<std::string> names() const {
    std::vector<std::string> all;
    for (const auto& [name, record] : cluster_.pce()->records) {
      all.push_back(name);
    }
    return all;
  }

  void make_request() {
    if (cluster_.pce() == nullptr) {
      return;
    }
    const std::vector<std::string> known = names();
    const std::string name = known.empty() ? "" : known[pick(known.size())];
    const std::uint32_t kind = known.size() < 4 ? 0 : pick(10);
    try {
      kind < 4 ? add() : kind < 7 ? change(name) : kind < 9 ? remove(name) : reoptimise();
    } catch (const InputError& error) {
      note(error.what());
    }
  }

  void add() {
    pce::LspRequest request{{fmt::format("lsp{}", ++requests_), name_of(any_node()), {name_of(any_node())}}};
    LspSpec& spec = request.spec;
    spec.bandwidth = mbps(50) + mbps(pick(500));
    spec.install = pick(3) == 0 ? Install::push : Install::signal;
    spec.options.setup_priority = spec.options.holding_priority = static_cast<std::uint8_t>(5 + pick(3));
    request.method = pick(4) == 0 ? "swap" : "";
    if (pick(8) == 0) {
      spec.egresses.push_back(name_of(any_node()));
    }
    note(fmt::format("add {} {}>{} {}", spec.name, spec.ingress, spec.egresses.front(),
                     spec.install == Install::push ? "push" : ""));
    pce::add_lsp(cluster_.ask_pce(), request,
                 {[this, name = spec.name](const auto& failure) {
                    note(name + " added: " + failure.value_or("ok"));
                    if (!failure && !doomed_.contains(name)) {
                      acknowledged_.insert(name);
                    }
                  },
                  pick(4) > 0});
  }

  void change(const std::string& name) {
    note("change " + name);
    pce::change_lsp(cluster_.ask_pce(), {.name = name, .spec = {mbps(50) + mbps(pick(700))}},
                    {[this, name](const auto& failure) { note(name + " changed: " + failure.value_or("ok")); }});
  }

  void remove(const std::string& name) {
    note("delete " + name);
    acknowledged_.erase(name);
    doomed_.insert(name);
    const NodeId ingress = network_.node_named(cluster_.pce()->records.at(name).spec.ingress);
    if (const control::Agent* agent = cluster_.agent(ingress);
        pick(4) == 0 && agent != nullptr && agent->status(name)) {
      note("at its ingress");
      cluster_.ask(ingress).delete_lsp(name, true, cluster_.now(), [](const control::Reply&) {});
      return;
    }
    pce::delete_lsp(cluster_.ask_pce(), name, {[this, name](const auto& failure) {
                      if (!failure) {
                        deleted_.insert(name);
                      }
                    }});
  }

  void reoptimise() {
    note("reoptimise");
    pce::State& state = cluster_.ask_pce();
    pce::Snapshot snapshot = pce::take_snapshot(state);
    Reoptimisation better = plan_reoptimisation(methods(), requests_ % 8 == 0 ? "auto" : "mptf", state.network(),
                                                snapshot.running, {.iterations = 40});
    pce::make_moves(state, std::move(snapshot), std::move(better.rounds), [](const pce::BatchResult&) {});
  }

  void upset() {
    const NodeId node = any_node();
    const LinkId link = network_.out_links(node)[pick(network_.out_links(node).size())];
    const std::uint32_t kind = pick(14);
    const auto event = [&](std::uint32_t first, std::uint32_t last, std::string_view what) {
      if (kind >= first && kind <= last) {
        note(fmt::format("{} ({})", what, network_.describe(link)));
      }
      return kind >= first && kind <= last;
    };
    if (event(0, 1, "cut")) {
      cluster_.set_cut(node, link, true);
    } else if (event(2, 3, "kill daemon")) {
      cluster_.kill_daemon(node);
    } else if (event(4, 4, "kill switch")) {
      cluster_.kill_switch(node);
    } else if (event(5, 5, "kill node")) {
      cluster_.kill_daemon(node);
      cluster_.kill_switch(node);
    } else if (event(6, 6, "kill the PCE")) {
      cluster_.kill_pce();
    } else if (event(7, 7, "restart daemon")) {
      cluster_.kill_daemon(node);
      cluster_.start_daemon(node);
    } else if (event(8, 9, "start the PCE")) {
      start_pce();
    } else {
      note("start all and mend some");
      start_all(false);
    }
  }

  void start_all(bool mend_all) {
    start_pce();
    for (const NodeId node : network_.node_ids()) {
      cluster_.start_switch(node);
      cluster_.start_daemon(node);
    }
    for (const LinkId link : network_.link_ids()) {
      if (mend_all || pick(3) == 0) {
        cluster_.set_cut(network_.link(link).from, link, false);
      }
    }
  }

  void heal() {
    note("faults stop");
    cluster_.conditions.loss = 0;
    start_all(true);
    run_for(70s);
  }

  void run_for(Duration duration) {
    TimePoint checked = never;
    cluster_.run_until(
        [&] {
          if (std::exchange(checked, cluster_.now()) != cluster_.now()) {
            check_limits();
          }
          return !fault_.empty();
        },
        duration);
  }

  void check_limits() {
    for (const NodeId node : network_.node_ids()) {
      const control::Agent* agent = cluster_.agent(node);
      const aols::Switch* optical = cluster_.optical_switch(node);
      if (std::max(agent != nullptr ? agent->resources().forwarding.table().size() : 0,
                   optical != nullptr ? optical->bank().correlators().size() : 0) > *network_.node(node).max_labels) {
        require(false, "too many labels at " + name_of(node));
      }
      for (const LinkId link : agent != nullptr ? network_.out_links(node) : std::span<const LinkId>()) {
        if (agent->resources().bandwidth.reserved(link) > *network_.link(link).capacity) {
          require(false, "overbooked: " + network_.describe(link));
        }
      }
    }
  }

  void check_forwarding() {
    for (const NodeId node : network_.node_ids()) {
      if (cluster_.optical_switch(node) == nullptr) {
        continue;
      }
      for (const auto& [name, ingress] : cluster_.optical_switch(node)->bank().ingresses()) {
        for (const NodeId end : cluster_.send(node, name)) {
          if (std::ranges::count(ingress.entry.egresses, name_of(end)) == 0) {
            require(false, fmt::format("{} is misdelivered at {}", name, name_of(end)));
          }
        }
      }
    }
  }

  void check_settled() {
    pce::State& state = cluster_.ask_pce();
    for (const std::string& name : acknowledged_) {
      require(state.records.contains(name), name + " was acknowledged, and is lost");
    }
    std::size_t up = 0;
    for (const auto& [name, record] : state.records) {
      require(!deleted_.contains(name) && !record.deleting, name + " was deleted, and is still there");
      const NodeId from = network_.node_named(record.spec.ingress);
      Demand demand{name, from, {}, record.spec.bandwidth};
      for (const std::string& egress : record.spec.egresses) {
        demand.to.push_back(network_.node_named(egress));
      }
      if (record.is_up()) {
        ++up;
        require(std::ranges::is_permutation(cluster_.send(from, name), demand.to),
                name + " is up, but does not deliver");
      } else {
        require(!state.occupancy->has_lsp(name) &&
                    make_plan(methods(), record.spec.sharing == Sharing::own ? "swap" : "auto",
                              {*state.occupancy, {demand}})
                        .lsps.empty(),
                name + " fits, but is not up: " + record.trouble.value_or(""));
      }
    }
    most_up_ = up;
    for (const NodeId node : network_.node_ids()) {
      require(cluster_.optical_switch(node)->bank().correlators().size() == state.occupancy->table(node).size(),
              fmt::format("the switch and the books differ at {}: {} entries, {} booked, {} sessions, {} pushed",
                          name_of(node), cluster_.optical_switch(node)->bank().correlators().size(),
                          state.occupancy->table(node).size(), cluster_.agent(node)->engine().session_count(),
                          cluster_.agent(node)->pushed().parts().size()));
      for (const LinkId link : network_.out_links(node)) {
        require(cluster_.agent(node)->resources().bandwidth.reserved(link) == state.occupancy->load(link),
                "the node and the books differ on " + network_.describe(link));
      }
    }
  }

  std::mt19937_64 random_;
  Network network_;
  std::string fault_;
  std::string history_;
  std::set<std::string> acknowledged_;
  std::set<std::string> doomed_;
  std::set<std::string> deleted_;
  std::size_t requests_ = 0;
  std::size_t most_up_ = 0;
  sim::Cluster cluster_;
};

TEST(FaultSimulation, NothingIsLostMisdeliveredOrLeftBehind) {
  const char* given = std::getenv("GMPLS_SEEDS");
  const std::string range = given != nullptr ? given : "1-200";
  const std::uint64_t first = std::stoull(range);
  const std::uint64_t last = std::stoull(range.substr(range.find('-') + 1));
  std::size_t up = 0;
  for (std::uint64_t seed = first; seed <= last; ++seed) {
    Storm storm(seed);
    EXPECT_EQ(storm.run(), "") << "seed " << seed << (first == last ? "\n" + storm.history() : "");
    up += storm.most_up();
  }
  EXPECT_GE(up, last - first);
}

TEST(FaultSimulation, ASeedReplaysExactly) {
  Storm once(7);
  Storm again(7);
  once.run();
  again.run();
  EXPECT_EQ(once.history(), again.history());
  EXPECT_GT(once.history().size(), 1000);
}

std::string first_fault(const Storm::Sabotage& sabotage, std::string_view wanted) {
  std::string fault;
  for (std::uint64_t seed = 1; seed <= 40 && fault.find(wanted) == std::string::npos; ++seed) {
    fault = Storm(seed, sabotage).run();
  }
  return fault;
}

TEST(FaultSimulation, CatchesASwitchThatKeepsOldEntries) {
  const auto sabotage = [](sim::Cluster& cluster) {
    cluster.conditions.on_batch = [](NodeId, SwitchBatch& batch) {
      std::erase_if(batch.changes,
                    [](const SwitchChange& change) { return std::holds_alternative<RemoveEntry>(change); });
    };
  };
  EXPECT_THAT(first_fault(sabotage, "differ"), HasSubstr("the switch and the books differ"));
}

TEST(FaultSimulation, CatchesALabelThatIsOffByOne) {
  const auto sabotage = [](sim::Cluster& cluster) {
    cluster.conditions.on_batch = [](NodeId, SwitchBatch& batch) {
      for (SwitchChange& change : batch.changes) {
        if (auto* ingress = std::get_if<IngressEntry>(&change); ingress != nullptr && !ingress->out[0].push.empty()) {
          ingress->out[0].push[0] = Label{raw(ingress->out[0].push[0]) ^ 1U};
        }
      }
    };
  };
  EXPECT_THAT(first_fault(sabotage, "misdelivered"), HasSubstr("misdelivered"));
}

TEST(FaultSimulation, CatchesAStoreThatForgets) {
  const auto sabotage = [](sim::Cluster& cluster) {
    cluster.conditions.on_datagram = [&cluster](NodeId, const rsvp::Datagram&) {
      cluster.pce_store() = {};
      return true;
    };
  };
  EXPECT_THAT(first_fault(sabotage, "is lost"), HasSubstr("was acknowledged, and is lost"));
}

}  // namespace
}  // namespace gmpls::test
