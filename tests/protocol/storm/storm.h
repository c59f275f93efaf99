// Random requests and random faults, with the real engines, switches and controller.
//
// A run has four parts. In the storm, requests and faults come in any order, with lulls in which the faults stay. Then
// all is mended, and must agree. Then protected LSPs must ride out single failures. Last, a network that carries
// everything gets faults alone, and must come back as it was.
#pragma once

#include <random>

#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"
#include "lib/pce/totals.h"
#include "tests/protocol/scenario.h"

namespace gmpls::test {

class Storm {
 public:
  /// Runs before each step, to put a fault into the product.
  using Sabotage = std::function<void(sim::Cluster&)>;
  /// So long after the last fault or request, an LSP that has a free route must deliver.
  static constexpr Duration longest_outage = 12s;
  static constexpr Duration revert_after = 2s;
  /// After a cut: for a bypass, and for a standby.
  static constexpr Duration longest_local_gap = 1ms;
  static constexpr Duration longest_path_gap = 10ms;
  /// A switch that loses power is first missed by its keepalives.
  static constexpr Duration longest_silence = 2300ms;

  explicit Storm(std::uint64_t seed, Sabotage sabotage = {});

  /// The first thing that went wrong, or nothing.
  std::string run();

  const std::string& history() const { return history_; }
  /// How often each kind of thing was drawn or seen.
  const std::map<std::string, std::size_t>& tally() const { return tally_; }

 private:
  // storm.cc
  std::uint32_t pick(std::size_t count) { return static_cast<std::uint32_t>(random_() % count); }
  NodeId any_node() { return NodeId{pick(network_.node_count())}; }
  const std::string& name_of(NodeId node) const { return network_.node(node).name; }
  Network random_network();
  void note(const std::string& kind, const std::string& text = "");
  void start_pce();
  void run_for(Duration duration);
  void take_steps(int count, bool with_requests);
  void upset(bool may_reload);
  void reload(NodeId node, LinkId link);
  void mend(bool everything);
  void heal();
  void delete_all(const std::function<bool(const pce::Record&)>& doomed);

  // requests.cc
  void make_request();
  void add();
  Protection random_protection();
  void change(const std::string& name);
  void remove(const std::string& name);
  void reoptimise();
  void drain_or_undrain();
  std::vector<std::string> random_route(NodeId from);

  // checks.cc
  void require(bool holds, const std::string& otherwise);
  void check_limits();
  void check_forwarding();
  void check_totals();
  bool is_working(NodeId node) const;
  bool delivers(const pce::Record& record);
  bool has_free_route(const pce::Record& record);
  bool may_have_untold_label(const pce::Record& record) const;
  void check_lull();
  /// What is not yet as it must be once the faults have stopped.
  std::string unsettled();
  void check_return();
  /// In a network at rest, one thing fails with no PCE to help.
  void check_protection();

  std::mt19937_64 random_;
  Network network_;
  Sabotage sabotage_;
  /// Wavelengths are then scarce in a way that the books cannot count.
  bool few_converters_ = network_.node(NodeId{0}).converters.has_value();
  std::string fault_;
  std::string history_;
  std::map<std::string, std::size_t> tally_;
  std::set<LinkId> cut_;
  std::set<std::string> acknowledged_;
  std::set<std::string> doomed_;
  std::set<std::string> deleted_;
  /// The route and depths that each LSP was given, if it was given both.
  std::map<std::string, std::vector<Depth>> given_depths_;
  std::size_t requests_ = 0;
  std::uint64_t pce_starts_ = 0;
  std::uint32_t replies_lost_in_100_ = 0;
  /// Some runs have so few that repairs take many passes, as they do in a large network.
  std::uint64_t moves_per_pass_;
  pce::TotalsCounter totals_;
  sim::Cluster cluster_;
};

}  // namespace gmpls::test
