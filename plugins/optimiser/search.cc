#include "plugins/optimiser/search.h"

#include <algorithm>
#include <memory>
#include <thread>

#include "plugins/optimiser/annealer.h"

namespace gmpls::optimiser {
namespace {

constexpr Seconds between_reports{0.1};
/// With a count of iterations, the plan must not depend on the number of cores.
constexpr std::size_t repeatable_annealers = 4;
constexpr std::uint64_t growth = 3;
constexpr std::uint64_t most_moves_per_label = 200;
/// The search ends after this many rounds that bring nothing. A round of the greatest length counts as a fifth.
constexpr int most_idle_rounds = 4;
/// The part of the last round that all workers spend on the one best plan.
constexpr double polishing = 0.2;

class Search {
 public:
  Search(const Problem& problem, const Solution& start, const Score& start_score, Seconds reserve)
      : options_(problem.options), terrain_(problem, start), best_{draft_of(terrain_, start), start_score} {
    if (const auto limit = time_limit_of(options_)) {
      options_.time_limit = *limit - reserve;
    }
    annealers_.resize(options_.iterations ? repeatable_annealers : std::max<std::size_t>(options_.runtime.workers, 1));
  }

  Solution run() && {
    if (options_.iterations == 0U || options_.should_stop()) {
      return solution_of(terrain_, best_.draft);
    }
    on_every_worker({}, 1, [&](std::size_t number, const Round& round) {
      annealers_[number] = std::make_unique<Annealer>(terrain_, best_, number);
      annealers_[number]->construct(round);
    });
    std::uint64_t moves = std::min<std::uint64_t>(10 * terrain_.commodities.size(), 1000);
    Seconds per_move{};
    for (double idle = 0; idle < most_idle_rounds && !options_.should_stop();) {
      const std::uint64_t next = std::min(moves * growth, longest_round());
      // A round that would leave too little for the next takes all that is left.
      if (const double left = moves_left(per_move); left < static_cast<double>(moves + next)) {
        finish(left);
        break;
      }
      const Score before = best_.score;
      const Seconds begun = now();
      anneal({.moves = moves}, 1);
      per_move = (now() - begun) / moves;
      idle = improves(best_.score, before) ? 0 : idle + (next < moves * growth ? 0.2 : 1);
      moves = next;
    }
    return solution_of(terrain_, best_.draft);
  }

 private:
  Seconds now() const { return options_.runtime.elapsed ? options_.runtime.elapsed() : Seconds(); }

  /// Past some length, several coolings find fewer labels than one slow one. A squeeze needs all the length it can get.
  std::uint64_t longest_round() const {
    const bool squeezes = options_.minimise != Objective::labels || best_.score.blocked > terrain_.hopeless;
    return squeezes ? UINT64_MAX / growth : most_moves_per_label * (best_.score.added_labels + 1);
  }

  /// For each worker.
  double moves_left(Seconds per_move) const {
    if (options_.iterations) {
      return static_cast<double>(*options_.iterations) / repeatable_annealers -
             static_cast<double>(annealers_.front()->moves());
    }
    return per_move > Seconds() ? (*options_.time_limit - now()) / per_move : std::numeric_limits<double>::infinity();
  }

  void finish(double moves) {
    const auto share = [&](double part) { return static_cast<std::uint64_t>(std::max(1.0, part * moves)); };
    anneal({.moves = share(1 - polishing), .fills_time = !options_.iterations}, 1 - polishing);
    anneal({.moves = share(polishing), .fills_time = !options_.iterations, .polishes = true}, 1);
  }

  /// Shorter routes alone are no reason to go on.
  bool improves(Score score, const Score& before) const {
    score.metric = before.metric;
    score.hops = before.hops;
    return score.rank(options_.minimise) < before.rank(options_.minimise);
  }

  void anneal(const Round& shape, double share_of_time) {
    on_every_worker(shape, share_of_time, [&](std::size_t number, const Round& round) {
      annealers_[number]->adopt(best_);
      annealers_[number]->anneal(round);
    });
  }

  void on_every_worker(const Round& shape, double share_of_time,
                       const std::function<void(std::size_t, const Round&)>& work) {
    const Seconds begun = now();
    const auto time_used = [&] {
      if (options_.should_stop()) {
        return 1.0;
      }
      return options_.iterations ? 0 : (now() - begun) / ((*options_.time_limit - begun) * share_of_time);
    };
    const auto task = [&, caller = std::this_thread::get_id()](std::size_t number) {
      Round round = shape;
      round.time_used = time_used;
      round.heartbeat = [&] {
        if (std::this_thread::get_id() == caller && now() >= reported_ + between_reports) {
          report(annealers_[number]->best().score, annealers_[number]->moves());
        }
      };
      work(number, round);
    };
    if (options_.runtime.parallel_for) {
      options_.runtime.parallel_for(annealers_.size(), task);
    } else {
      for (std::size_t number = 0; number < annealers_.size(); ++number) {
        task(number);
      }
    }
    for (const auto& annealer : annealers_) {
      if (annealer->best().score.rank(options_.minimise) < best_.score.rank(options_.minimise)) {
        best_ = annealer->best();
      }
    }
    report(best_.score, annealers_.front()->moves());
  }

  void report(const Score& score, std::uint64_t moves) {
    reported_ = now();
    if (options_.runtime.progress) {
      options_.runtime.progress(
          {score.added_labels, score.max_stack, score.max_node_labels, score.blocked, moves * annealers_.size()});
    }
  }

  PlanOptions options_;
  Terrain terrain_;
  Found best_;
  std::vector<std::unique_ptr<Annealer>> annealers_;
  Seconds reported_{};
};

}  // namespace

std::optional<Seconds> time_limit_of(const PlanOptions& options) {
  constexpr Seconds default_time_limit{10};
  return options.time_limit || options.iterations ? options.time_limit : default_time_limit;
}

Solution search(const Problem& problem, const Solution& start, const Score& start_score, Seconds reserve) {
  return Search(problem, start, start_score, reserve).run();
}

}  // namespace gmpls::optimiser
