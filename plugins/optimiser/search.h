// The optimiser behind `auto`: it improves a plan's routes and stack depths together, by simulated annealing.
//
// Labels are few when many LSPs share each entry. Moving one LSP seldom frees an entry, because others still use it.
// So a move takes out a group of LSPs, such as all that use one entry, and puts each back in the cheapest way.
//
// - The Terrain (terrain.h) is the problem in the form that the search needs. Demands with the same ends become one
//   commodity, which travels whole unless only a split fits.
// - A Layout (layout.h) is the plan being worked on. It keeps the label entries (entries.h), the use of each label
//   budget (banks.h) and the links' loads (loads.h) up to date as commodities come and go.
// - Ruin (ruin.h) chooses the commodities that a move takes out.
// - The Placer (placer.h) puts each back by a PathSearch (path_search.h): a shortest path from the egress backwards,
//   in which an entry that exists is a free shortcut and a new one costs about one. A LabelFloor (label_floor.h)
//   steers it towards the ingress.
// - An Annealer (annealer.h) makes the moves. It keeps each one that is no worse, and a worse one with a probability
//   that falls as it cools. It may overload a link or a budget for a while, at a fine, since the way from one good plan
//   to another often leads through such a state. Only a plan within every limit is recorded.
//
// `search` gives each worker an Annealer, and runs them in rounds. Every round starts from the best plan so far.
#pragma once

#include "lib/plan/trial.h"

namespace gmpls::optimiser {

/// The limit that was given. Without one it is ten seconds, unless a count of iterations ends the search.
std::optional<Seconds> time_limit_of(const PlanOptions& options);

/// Anneals on every worker, in rounds that grow longer, until time is up or rounds bring nothing. `start` must be
/// within every limit, and pass no node twice. Blocked demands are given no reason. It ends `reserve` before the
/// time limit.
Solution search(const Problem& problem, const Solution& start, const Score& start_score, Seconds reserve);

}  // namespace gmpls::optimiser
