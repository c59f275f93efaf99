#include "plugins/optimiser/search.h"

#include <algorithm>
#include <memory>

#include "plugins/optimiser/annealer.h"
#include "plugins/optimiser/tune.h"

namespace gmpls::optimiser {
namespace {

constexpr Seconds default_time_limit{10};
/// With a count of iterations, the plan must not depend on the number of cores.
constexpr std::size_t repeatable_annealers = 4;
constexpr std::uint64_t first_round_moves_per_commodity = 10;
constexpr std::uint64_t growth = 3;

class Search {
 public:
  Search(const Problem& problem, const Solution& start, const Score& start_score)
      : options_(problem.options), terrain_(problem, start), best_{draft_of(terrain_, start), start_score} {
    if (!options_.time_limit && !options_.iterations) {
      options_.time_limit = default_time_limit;
    }
    annealers_.resize(options_.iterations ? repeatable_annealers : std::max<std::size_t>(options_.runtime.workers, 1));
  }

  Solution run() && {
    run_round(1, {}, [&](std::size_t number, const Round& round) {
      annealers_[number] = std::make_unique<Annealer>(terrain_, best_, number);
      annealers_[number]->construct(round);
    });
    std::uint64_t moves = std::min<std::uint64_t>(first_round_moves_per_commodity * terrain_.commodities.size(), 2000);
    std::uint64_t moves_left = options_.iterations ? (*options_.iterations + annealers_.size() - 1) / annealers_.size() : UINT64_MAX;
    Seconds last_round{};
    for (int idle = 0; idle < TUNE(IDLE, 3) && moves_left > 0 && !options_.should_stop(); moves *= growth) {
      // A round that would leave too little for a longer one takes all that is left.
      const Seconds begun = now();
      const bool last_in_time = !options_.iterations && begun + last_round * growth * (1 + growth / 2.0) > *options_.time_limit;
      const std::uint64_t length = last_in_time ? UINT64_MAX : moves * (1 + growth) > moves_left ? moves_left : moves;
      const Score before = best_.score;
      run_round(length, begun, [&](std::size_t number, const Round& round) {
        annealers_[number]->adopt(best_);
        annealers_[number]->anneal(round);
      });
      moves_left -= length;
      last_round = now() - begun;
      idle = improves(best_.score, before) ? 0 : idle + 1;
    }
    return solution_of(terrain_, best_.draft);
  }

 private:
  Seconds now() const { return options_.runtime.elapsed ? options_.runtime.elapsed() : Seconds(); }

  /// Shorter routes alone are no reason to go on.
  bool improves(Score score, const Score& before) const {
    score.hops = before.hops;
    return score.rank(options_.minimise) < before.rank(options_.minimise);
  }

  void run_round(std::uint64_t moves, Seconds begun, const std::function<void(std::size_t, const Round&)>& work) {
    const auto time_used = [&] {
      if (options_.should_stop()) {
        return 1.0;
      }
      return options_.iterations ? 0 : (now() - begun) / (*options_.time_limit - begun);
    };
    const auto task = [&](std::size_t number) { work(number, {moves, time_used}); };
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
  }

  PlanOptions options_;
  Terrain terrain_;
  Found best_;
  std::vector<std::unique_ptr<Annealer>> annealers_;
};

}  // namespace

Solution search(const Problem& problem, const Solution& start, const Score& start_score) {
  return Search(problem, start, start_score).run();
}

Solution place_online(const Problem& problem) {
  const Terrain terrain(problem, {});
  Layout layout(terrain);
  Placer placer(terrain, layout, TUNE(WAYS, 4));
  Terms terms{.stack_limit = problem.network().rules.stack_limit(), .detour_price = TUNE(ODET, 0.001F)};
  terms.tunnel_prices.fill(TUNE(OTUN, 0.99F));
  for (CommodityId commodity = 0; commodity < terrain.commodities.size(); ++commodity) {
    placer.place(commodity, terms);
  }
  return solution_of(terrain, layout.draft());
}

}  // namespace gmpls::optimiser
