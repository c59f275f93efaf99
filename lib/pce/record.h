// All that the PCE knows of one LSP:
//
//   request     what the user asked for, and nothing else
//     path        where it runs, and where it should return to
//       instance    one installation of the path; there are two during make before break
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <vector>

#include "lib/base/boxed.h"
#include "lib/base/event_log.h"
#include "lib/control/failure.h"
#include "lib/control/request.h"
#include "lib/pce/books.h"
#include "lib/pce/installer.h"

namespace gmpls::pce {

using control::Cause;
using control::Failure;
using control::OnResult;
using control::Request;

struct Path;
struct Record;

/// Why an instance was made.
enum class Purpose : std::uint8_t {
  /// A user or a plan asked for it.
  asked,
  /// Its path was broken, or over a limit.
  detour,
  homecoming,
  /// It has carried the traffic already, or was found in the store or at its ingress.
  known,
};

struct Instance : std::enable_shared_from_this<Instance> {
  using Timers = std::multimap<TimePoint, Instance*>;

  Instance(Record& its_record, Path& its_path, LspSpec its_spec, Purpose why)
      : record(its_record), path(its_path), spec(std::move(its_spec)), purpose(why) {}

  /// Whether an older instance may have the traffic.
  bool has_predecessor() const;
  /// Keeps only the first failure, since later ones follow from it.
  void note_trouble(Failure failure) {
    if (!trouble) {
      trouble = std::move(failure);
    }
  }

  Record& record;
  Path& path;
  LspSpec spec;
  Purpose purpose;
  Phase phase = Phase::storing;
  /// Absent while the phase has no deadline, or once that has passed.
  std::optional<Timers::iterator> timer;
  /// Null while a link of its route is not known, and once it is released.
  std::unique_ptr<Booking> booking;
  std::unique_ptr<Installer> installer = make_installer(spec.install);

  /// Why the PCE is withdrawing or stopping this instance.
  Boxed<Failure> trouble;
  /// Why its ingress says that it is down.
  Boxed<Failure> reported_down;
  /// While it is queued, it waits for these instances to free the resources that it was given, and for its nodes to pay
  /// their debts up to `last_debt`.
  std::vector<std::weak_ptr<Instance>> awaited;
  std::uint64_t last_debt = 0;
  /// While it is releasing: how many reachable nodes have yet to drop it.
  std::uint32_t unpaid = 0;
};

/// The route and depths that a fault has driven a path from.
struct Home {
  std::vector<RouteHop> route;
  Sharing sharing = Sharing::shared;
  /// Since when every link and node of the route has been usable.
  TimePoint open_since = never;
};

/// What is remembered of instances that could not be installed.
struct Setbacks {
  std::uint32_t count = 0;
  TimePoint retry_after;
  /// The routes that nodes have refused, though the books had room.
  std::vector<std::vector<LinkId>> refused;
};

struct Path {
  template <typename Test>
  Instance* find(Test test) const {
    const auto found = std::ranges::find_if(instances, [&](const auto& it) { return test(it->phase); });
    return found == instances.end() ? nullptr : found->get();
  }
  /// The instance that has the traffic.
  Instance* current() const { return find(is_carrying); }
  /// Nothing is under way, so a new instance may be made.
  bool is_at_rest() const {
    return find([](Phase phase) { return is_held(phase) && phase != Phase::carrying; }) == nullptr;
  }
  TimePoint retry_after() const { return setbacks ? setbacks->retry_after : TimePoint(); }

  /// Oldest first.
  std::vector<std::shared_ptr<Instance>> instances;
  Boxed<Home> home;
  Boxed<Setbacks> setbacks;
  /// Why the path has no instance that carries traffic.
  Boxed<Failure> trouble;
};

struct Completion {
  OnResult done;
  /// Whether `done` waits for the switches, or only for the store.
  bool wait = true;
};

/// A user's command on an LSP. It lasts until the work is done and the user has the answer.
struct Errand {
  enum class Kind : std::uint8_t {
    add,
    /// Change the request to `wanted`, and keep the same hops if they have room.
    change,
    /// Change the request to `wanted`, and choose the route afresh.
    replan,
    /// Move to the hops that a plan chose. No others are tried.
    move,
    remove,
    /// Remove it without waiting for an ingress that does not answer.
    force,
  };
  enum class Stage : std::uint8_t { unstored, working, concluded };

  bool removes() const { return kind == Kind::remove || kind == Kind::force; }

  Kind kind{};
  Stage stage = Stage::unstored;
  Boxed<Request> wanted;
  std::vector<Completion> waiting;
  /// The first failure that an instance met on this errand; once it is concluded, the result for the user.
  Boxed<Failure> failure;
  std::uint32_t tries = 0;
  /// The LSP has local protection, or had it when the errand began.
  bool concerns_bypasses = false;
  /// It adds an LSP, or changes its protection.
  bool asks_for_protection = false;
  TimePoint began;
};

struct Record {
  enum class Standing : std::uint8_t {
    /// It has been neither up nor acknowledged, so a failure forgets it.
    tentative,
    kept,
    deleting,
  };

  Request request;
  /// A digest of the demands that it was planned from, by which a repeat of them is known. Zero if it was not.
  std::uint64_t origin = 0;
  Standing standing = Standing::kept;
  Path working;
  Boxed<Errand> errand;
  EventLog events;
  /// Whether it is in the queues for the store and for `settle`.
  bool unsaved = false;
  bool runnable = false;
};

inline bool Instance::has_predecessor() const {
  const Instance* oldest = path.find([](Phase it) { return is_carrying(it) || is_coming(it); });
  return oldest != nullptr && oldest != this;
}

}  // namespace gmpls::pce
