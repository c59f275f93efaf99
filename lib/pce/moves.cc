// Carries out a reoptimisation, one round after another.
#include <utility>

#include "lib/pce/batch.h"
#include "lib/pce/health.h"
#include "lib/plan/migration.h"

namespace gmpls::pce {
namespace {

/// Repairs leave alone the LSPs that a plan is about to move. This bounds that pause, in case the moves never finish.
constexpr std::chrono::minutes longest_reservation{2};

class Moves : public std::enable_shared_from_this<Moves> {
 public:
  Moves(State& state, std::shared_ptr<const TeDatabase> te, std::vector<std::vector<Lsp>> rounds, std::string method,
        Objective objective, BatchProgress progress)
      : state_(state),
        te_(std::move(te)),
        method_(std::move(method)),
        objective_(objective),
        progress_(std::move(progress)) {
    for (std::vector<Lsp>& round : rounds) {
      result_.total += round.size();
      std::vector<Move>& moves = rounds_.emplace_back();
      for (Lsp& lsp : round) {
        names_.insert(lsp.name);
        moves.push_back({std::move(lsp), method_});
      }
    }
    before_ = figures();
  }

  void start() {
    if (result_.total > 0) {
      forget_open_homes();
    }
    hold_repairs_until(state_.now + longest_reservation);
    next_round();
  }

 private:
  struct Move {
    Lsp lsp;
    std::string method;
  };

  Reoptimisation::Figures figures() const {
    Reoptimisation::Figures now = figures_of(state_.books->packets);
    now.down = state_.repairs.waiting.size();
    return now;
  }

  /// The plan was made with rerouted LSPs where they are now. Returning them would spoil it, so they forget their
  /// homes.
  void forget_open_homes() {
    for (const std::string& name : state_.repairs.displaced) {
      Record& record = state_.records.at(name);
      if (record.working.home && is_up(state_, record) && !home_obstacle(state_, record.request, record.working)) {
        record.working.home.reset();
        state_.save(record);
      }
    }
  }

  void hold_repairs_until(TimePoint time) {
    for (const std::string& name : names_) {
      if (Record* record = state_.find(name); record != nullptr && record->working.current() == nullptr) {
        record->working.setbacks.emplace({.retry_after = time});
      }
    }
    state_.plan_repairs();
  }

  void next_round() {
    if (rounds_.empty()) {
      finish();
      return;
    }
    const std::vector<Move> round = std::move(rounds_.front());
    rounds_.pop_front();
    ways_back_.emplace_front();
    unfinished_ = round.size() + 1;
    for (const Move& move : round) {
      start_move(move);
    }
    one_less();
  }

  void start_move(const Move& move) {
    const Record* record = state_.find(move.lsp.name);
    const Instance* current = record != nullptr ? record->working.current() : nullptr;
    std::optional<Move> back;
    if (current != nullptr && current->booking) {
      back = {current->booking->lsp(), record->request.method};
      back->lsp.pinned = move.lsp.pinned;
    }
    const OnResult done = [self = shared_from_this(), name = move.lsp.name,
                           back](const std::optional<Failure>& failure) {
      self->moved(name, failure ? std::nullopt : back, failure);
    };
    if (const auto lsp = taking_back_ ? move.lsp : carried_over(move.lsp, *te_, state_.te)) {
      move_planned(state_, *lsp, move.method, done);
    } else {
      done(Failure{Cause::link_gone});
    }
  }

  void moved(const std::string& name, std::optional<Move> back, const std::optional<Failure>& failure) {
    if (!taking_back_) {
      result_.count(name, failure);
      if (back) {
        ways_back_.front().push_back(std::move(*back));
      }
    } else if (!failure) {
      --result_.succeeded;
      result_.failures.emplace_back(name, Failure{Cause::taken_back});
    }
    // The final report waits until it is known whether the moves are kept or undone.
    if (!result_.complete()) {
      progress_(result_);
    }
    one_less();
  }

  void one_less() {
    if (--unfinished_ == 0) {
      state_.batch_steps.emplace_back([self = shared_from_this()] { self->next_round(); });
    }
  }

  void finish() {
    if (!taking_back_ && !result_.failures.empty() && is_better(before_, figures(), objective_)) {
      taking_back_ = true;
      rounds_ = std::exchange(ways_back_, {});
      next_round();
      return;
    }
    hold_repairs_until(state_.now);
    state_.repairs.next_pass = state_.now;
    progress_(result_);
  }

  State& state_;
  std::shared_ptr<const TeDatabase> te_;
  std::string method_;
  Objective objective_;
  BatchProgress progress_;
  std::set<std::string> names_;
  std::deque<std::vector<Move>> rounds_;
  /// The rounds that would undo what is done, in the order in which to make them.
  std::deque<std::vector<Move>> ways_back_;
  Reoptimisation::Figures before_;
  BatchResult result_;
  std::size_t unfinished_ = 0;
  bool taking_back_ = false;
};

}  // namespace

void make_moves(State& state, const Snapshot& snapshot, std::vector<std::vector<Lsp>> rounds, std::string method,
                Objective objective, BatchProgress progress) {
  std::make_shared<Moves>(state, snapshot.te, std::move(rounds), std::move(method), objective, std::move(progress))
      ->start();
}

}  // namespace gmpls::pce
