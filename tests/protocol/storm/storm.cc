#include "tests/protocol/storm/storm.h"

#include <fmt/core.h>

#include "lib/sim/configs.h"
#include "plugins/preferences/preferences.h"

namespace gmpls::test {

Storm::Storm(std::uint64_t seed, Sabotage sabotage)
    : random_(seed),
      network_(random_network()),
      sabotage_(std::move(sabotage)),
      moves_per_pass_(seed % 4 == 0 ? 2 : pce::Settings().moves_per_pass),
      cluster_(sim::configs_for(network_, {.refresh = 10s, .setup_timeout = 5s, .recovery_time = 3s}), seed) {
  static const PreferenceRegistry preferences = load_preferences({});
  cluster_.use_preferences(preferences);
  cluster_.conditions.on_tables_changed = [this] {
    check_limits();
    check_forwarding();
  };
  cluster_.conditions.on_report = [this](NodeId, const control::Report& report) {
    const bool lost =
        std::holds_alternative<control::Reply>(report) && replies_lost_in_100_ > 0 && pick(100) < replies_lost_in_100_;
    tally_["lost reply"] += lost ? 1 : 0;
    return !lost;
  };
  start_pce();
}

Network Storm::random_network() {
  Network network;
  network.rules = {pick(2) == 0 ? LabelSpace::per_fibre : LabelSpace::per_platform, pick(2) == 0,
                   static_cast<Depth>(2 + pick(2))};
  const std::uint32_t count = 5 + pick(3);
  const auto converters = pick(3) == 0 ? std::optional(pick(2)) : std::nullopt;
  for (std::uint32_t index = 0; index < count; ++index) {
    network.add_node({std::string(1, static_cast<char>('A' + index)), 2 + pick(12), converters});
  }
  for (std::uint32_t index = 0; index < count + 2; ++index) {
    const std::uint32_t step = index < count ? 1 : 1 + pick(count - 1);
    network.add_link_pair({NodeId{index % count}, NodeId{(index + step) % count}, mbps(1000), 1, 2});
  }
  return network;
}

void Storm::note(const std::string& kind, const std::string& text) {
  ++tally_[kind];
  history_ += fmt::format("{:.4f} {} {}\n", Seconds(cluster_.now() - TimePoint()).count(), kind, text);
}

void Storm::start_pce() {
  cluster_.start_pce(methods(), {.method = "auto",
                                 .revert_after = revert_after,
                                 .install_timeout = 8s,
                                 .first_instance = ++pce_starts_ * 10'000,
                                 .moves_per_pass = moves_per_pass_});
  totals_ = {};
}

void Storm::run_for(Duration duration) {
  if (sabotage_ && cluster_.pce() != nullptr) {
    sabotage_(cluster_);
  }
  cluster_.run_until([this] { return !fault_.empty(); }, duration);
  check_totals();
}

std::string Storm::run() {
  take_steps(80, true);
  heal();
  check_protection();
  check_return();
  delete_all([](const pce::Record&) { return true; });
  std::string left = leftovers_in(cluster_);
  // RSVP state whose tear was lost, and of which the PCE never heard, lasts until it expires.
  for (int waits = 0; waits < 70 && !left.empty() && fault_.empty(); ++waits) {
    run_for(1s);
    left = leftovers_in(cluster_);
  }
  require(left.empty(), "left after deleting all: " + left);
  return fault_;
}

void Storm::take_steps(int count, bool with_requests) {
  const sim::Conditions calm = cluster_.conditions;
  const double loss = pick(3) * 0.1;
  const std::uint32_t lost_replies = pick(2) * 10;
  cluster_.conditions.duplication = pick(2) * 0.1;
  cluster_.conditions.jitter = pick(3) * 5ms;
  for (int step = 0; step < count && fault_.empty(); ++step) {
    cluster_.conditions.loss = loss;
    replies_lost_in_100_ = lost_replies;
    if (!with_requests || pick(3) == 0) {
      upset(with_requests);
    } else {
      make_request();
    }
    run_for(pick(with_requests ? 5 : 2) == 0 ? pick(1500) * 1ms : pick(8000) * 1us);
    cluster_.conditions.loss = 0;
    replies_lost_in_100_ = 0;
    if (pick(50) == 0) {
      check_lull();
    }
  }
  cluster_.conditions = calm;
}

void Storm::upset(bool may_reload) {
  using sim::Part;
  const NodeId node = any_node();
  const LinkId link = network_.out_links(node)[pick(network_.out_links(node).size())];
  struct Upset {
    std::uint32_t weight;
    const char* kind;
    std::function<void()> cause;
  };
  const auto cut = [&] {
    cut_.insert({link, opposite(link)});
    cluster_.set_cut(node, link, true);
  };
  const auto restart = [&] {
    cluster_.kill_daemon(node);
    cluster_.start_daemon(node);
  };
  const std::vector<Upset> upsets{
      {4, "cut", cut},
      {2, "kill daemon", [&] { cluster_.kill_daemon(node); }},
      {1, "kill switch", [&] { cluster_.kill_switch(node); }},
      {2, "power loss", [&] { cluster_.power_off(node); }},
      {1, "kill the PCE", [&] { cluster_.kill_pce(); }},
      {2, "restart daemon", restart},
      {2, "freeze daemon", [&] { cluster_.freeze(node, Part::daemon, true); }},
      {2, "freeze switch", [&] { cluster_.freeze(node, Part::optical_switch, true); }},
      {1, "freeze the PCE", [&] { cluster_.freeze_pce(true); }},
      {may_reload ? 3U : 0U, "reload", [&] { reload(node, link); }},
      {3, "start the PCE", [&] { cluster_.freeze_pce(false), start_pce(); }},
      {7, "start all and mend some", [&] { mend(false); }},
  };
  std::vector<const Upset*> lots;
  for (const Upset& upset : upsets) {
    lots.insert(lots.end(), upset.weight, &upset);
  }
  const Upset& drawn = *lots[pick(lots.size())];
  note(drawn.kind, network_.describe(link));
  drawn.cause();
}

void Storm::reload(NodeId node, LinkId link) {
  if (!cluster_.is_working(node, sim::Part::daemon)) {
    return;
  }
  NodeConfig config = cluster_.config(node);
  LinkConfig& changed = *std::ranges::find(config.links, link, &LinkConfig::id);
  if (pick(2) == 0) {
    changed.capacity = mbps(pick(2) == 0 ? 300 : 1000);
  } else {
    changed.groups ^= 1U;
  }
  cluster_.reconfigure(node, std::move(config));
}

void Storm::mend(bool everything) {
  cluster_.freeze_pce(false);
  start_pce();
  for (const NodeId node : network_.node_ids()) {
    cluster_.freeze(node, sim::Part::optical_switch, false);
    cluster_.freeze(node, sim::Part::daemon, false);
    cluster_.start_switch(node);
    cluster_.start_daemon(node);
  }
  for (const LinkId link : network_.link_ids()) {
    if (everything || pick(3) == 0) {
      cut_.erase(link);
      cut_.erase(opposite(link));
    }
  }
  // A switch that has started again has forgotten its cuts.
  for (const LinkId link : network_.link_ids()) {
    cluster_.set_cut(network_.link(link).from, link, cut_.contains(link));
  }
}

void Storm::heal() {
  note("faults stop");
  mend(true);
  run_for(revert_after);
  std::string why = "it was never looked at";
  for (int waits = 0; waits < 130 && !why.empty() && fault_.empty(); ++waits) {
    run_for(1s);
    why = unsettled();
  }
  require(why.empty(), why);
}

void Storm::delete_all(const std::function<bool(const pce::Record&)>& doomed) {
  pce::State& state = cluster_.ask_pce();
  for (const auto& [name, record] : state.records) {
    if (!pce::is_companion(record) && doomed(record)) {
      acknowledged_.erase(name);
      pce::delete_lsp(state, name, {[](const auto&) {}});
    }
  }
  run_for(300ms);
}

}  // namespace gmpls::test
