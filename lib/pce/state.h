// The PCE's state. Each procedure has a file of its own, of functions over this.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <set>

#include "lib/labels/name_table.h"
#include "lib/pce/change_journal.h"
#include "lib/pce/igp_view.h"
#include "lib/pce/label_kind.h"
#include "lib/pce/record.h"
#include "lib/pce/store.h"
#include "lib/plan/registry.h"

namespace gmpls::pce {

struct Settings {
  /// Places single LSPs, and plans for those who name no method.
  std::string method;
  /// Ordinary routers, which never register. LSPs may cross or end at them, with one label.
  std::vector<NodeConfig> routers;
  /// How long a displaced LSP's former route must be usable before it returns. Without it, it stays where it is.
  std::optional<Duration> revert_after = std::chrono::seconds(10);
  /// How long a node that has little to do may take to answer.
  Duration node_timeout = std::chrono::seconds(2);
  /// Longer than an ingress waits for a Resv, so that it can say where the fault lies.
  Duration install_timeout = std::chrono::seconds(40);
  /// The lowest instance id to give out. It rises from one run to the next, so that no id is used twice even if the
  /// store was lost or restored from a backup.
  InstanceId first_instance = 1;
  /// They take the place of the rules on distance that nodes report.
  control::RouteLimits limits;
  /// How often the PCE reoptimises by itself, if it does.
  std::optional<Duration> reoptimise_every;
  /// A pass of repairs stops when it has made this many instances, so that the nodes can start on them and the PCE can
  /// answer its users. The next pass takes up the rest.
  std::uint64_t moves_per_pass = 16'384;
};

/// Kept for each command that is sent to a node, to tell whom its reply concerns.
struct Ticket {
  enum class Kind : std::uint8_t { ping, debt, setup, entry, amendment, stop, maintenance };

  Ticket(Kind its_kind, Instance* of, std::uint64_t its_number = 0)
      : kind(its_kind),
        instance(of != nullptr ? of->weak_from_this() : std::weak_ptr<Instance>()),
        number(its_number) {}

  Kind kind;
  std::weak_ptr<Instance> instance;
  /// The number of the debt, or of the part of an installation, that the command is for.
  std::uint64_t number;
  TimePoint sent;
};

struct OwedDebt : Debt {  // NOLINT(bugprone-exception-escape): as for Debt.
  /// The released instance that waits for this debt to be paid. It stops waiting if the node stops answering.
  std::weak_ptr<Instance> creditor;
  /// It was not paid at once, and so is in the store.
  bool lingers = false;
};

struct Peer {
  enum class Presence : std::uint8_t { absent, registering, ready, silent };

  bool is_available() const { return presence == Presence::ready || router; }
  /// A silent node is sent commands too, and carries them out in order when it wakes.
  bool takes_commands() const { return presence == Presence::ready || presence == Presence::silent; }
  Failure away() const { return {Cause::node_away, config.name, absence}; }

  NodeConfig config;
  bool router = false;
  Presence presence = Presence::absent;
  std::string absence = "it has not registered";
  control::Revision revision = control::Revision::latest;
  std::map<PortId, LinkState> links;
  control::SpectrumReport spectrum;
  /// The LSPs whose traffic its switch has on the standby.
  std::set<std::string> on_standby;

  std::deque<control::Command> outbox;
  std::map<std::uint64_t, Ticket> pending;
  /// How many of the PCE's heartbeats have passed since the node last replied.
  std::uint32_t quiet_beats = 0;

  /// The commands that it must still carry out to drop released instances, oldest first.
  std::map<std::uint64_t, OwedDebt> debts;
  std::multiset<std::pair<std::string, InstanceId>> disowned;
  /// The LSPs that wait for it to pay up to a debt, by that debt's number.
  std::multimap<std::uint64_t, std::string> queued;

  /// What it has reported while registering.
  std::set<std::string> reported_lsps;
  std::set<std::pair<std::string, InstanceId>> reported_hops;
  /// Pushed entries of unknown instances, whose ingress may yet vouch for them.
  std::vector<control::PushedReport> strays;
};

/// What has changed since the last commit to the store.
struct Unsaved {
  bool empty() const { return lsps.empty() && nodes.empty() && debts.empty() && !drains; }

  std::vector<std::string> lsps;
  std::set<std::string> nodes;
  /// Debts by number, each with the node that owes it or has just paid it.
  std::map<std::uint64_t, std::string> debts;
  bool drains = false;
};

/// The LSPs that are not where they should be, and when they are next looked at.
struct Repairs {
  /// LSPs that are down, and have no new instance on its way.
  std::set<std::string> waiting;
  /// LSPs that are on a detour, and trees that lack some of their leaves.
  std::set<std::string> displaced;
  /// Over a limit, or on a link that they may not use.
  std::set<std::string> misplaced;
  /// A limit has changed, or LSPs were booked without a check, so every LSP must be held against the limits again.
  bool review = false;
  /// Bypasses may have to be added or removed.
  bool bypasses = false;
  /// Something has happened that no pass has seen yet.
  bool pending = false;
  TimePoint next_pass = never;
  /// No pass starts before this, so that the PCE has time for other work.
  TimePoint earliest_pass;
  /// The rest that the last pass asked for, until `begin_rest` is told when that pass ended.
  std::optional<Duration> rest_owed;
};

/// Indexes over the records, by name.
struct ProtectedLsps {
  /// The standbys, and the bypasses that the PCE has made.
  std::set<std::string> companions;
  std::set<std::string> standbys;
  /// All bypasses, including those that users made, in order of the far end of the link that each leads round.
  std::set<std::pair<Interface, std::string>> bypasses;
  /// Those with local protection.
  std::set<std::string> local;
  /// Those whose users wait for a companion, and which are woken after each pass of repairs.
  std::set<std::string> awaiting;
};

struct State {
  State(const Registry& methods, Settings given, Store& request_store)
      : registry(methods), settings(std::move(given)), store(request_store) {}

  const Network& network() const { return te.network(); }
  Peer& peer(NodeId node) { return *peers_by_id[node]; }
  const Peer& peer(NodeId node) const { return *peers_by_id[node]; }
  Record* find(std::string_view name);
  /// The worse of what the link's two ends report. If a node is disconnected, its last report of a dark link counts
  /// only while the other end is disconnected too.
  LinkState link_state(LinkId link) const;
  /// The fibres that are down or gone, or touch a node that cannot take commands.
  std::vector<LinkId> unusable() const;

  void log(const std::string& subject, std::string text);
  void log(Record& record, std::string text);
  /// Queues the LSP for its next step, without storing it.
  void wake(Record& record);
  /// Queues the LSP for the store, and for its next step after that.
  void save(Record& record);
  /// Something was freed or mended, so what waits is worth another try.
  void plan_repairs();
  /// A locally protected LSP, a bypass or a link has changed.
  void review_bypasses();
  /// The number of LSPs that users have asked for, without standbys and bypasses.
  std::size_t lsp_count() const { return records.size() - protected_lsps.companions.size(); }

  const Registry& registry;
  Settings settings;
  Store& store;
  TimePoint now;

  TeDatabase te;
  IgpView igp;
  std::map<std::string, Peer> peers;
  IdVector<NodeId, Peer*> peers_by_id;
  std::unique_ptr<Books> books = std::make_unique<Books>(te.network());
  /// The TE database has changed, and the books have yet to follow.
  bool te_changed = false;
  SortedNameTable<Record> records;
  std::set<Resource> drained;
  ProtectedLsps protected_lsps;

  InstanceId last_instance = 0;
  std::uint64_t last_command = 0;
  std::uint64_t last_debt = 0;
  std::size_t commands_pending = 0;
  /// The instances in the phase `stopping`.
  std::size_t stopping = 0;

  std::vector<std::string> runnable;
  ChangeJournal changes;
  Instance::Timers timers;
  TimePoint next_beat;
  std::uint64_t beats = 0;
  /// LSPs with an instance that waits for another LSP's to stop.
  std::set<std::string> pre_empting;
  Repairs repairs;
  /// The next steps of work on many LSPs, which must not start from within a Completion.
  std::vector<std::function<void()>> batch_steps;
  /// Each is called after every turn, until it returns true.
  std::vector<std::function<bool()>> watchers;
  /// Plans of which some LSPs are not booked yet.
  std::size_t plans_under_way = 0;

  Unsaved unsaved;
  /// What a commit failed to store, and when that is tried again.
  Unsaved overdue;
  TimePoint next_store = never;
  std::optional<std::string> store_fault;
  /// Answers to deletions, which are sent after the commit that erases their LSPs.
  std::vector<std::pair<OnResult, std::optional<Failure>>> after_store;

  std::deque<NetworkEvent> events;
  std::uint64_t events_logged = 0;
  std::uint64_t events_stored = 0;
  /// After a flood of events, commits leave the events out until this time.
  TimePoint events_rest_until;
};

}  // namespace gmpls::pce
