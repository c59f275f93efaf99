#include "plugins/optimiser/placer.h"

#include <algorithm>
#include <utility>

namespace gmpls::optimiser {
namespace {

std::span<const Hop> span_of(const Hops& hops) { return {hops.data(), hops.size()}; }

}  // namespace

Placer::Placer(const Terrain& terrain, Layout& layout, std::uint32_t ways)
    : terrain_(terrain), layout_(layout), search_(terrain, layout), ways_(ways) {}

bool Placer::place(CommodityId commodity, const Terms& terms, const Allowance& allowance) {
  const Job job{commodity, terrain_.commodities[commodity], terms, allowance};
  if (layout_.has(commodity)) {
    return true;
  }
  if (const auto fibre = job.whole.bypass_of) {
    return !layout_.repairs().is_in_use(*fibre) || layout_.repairs().bypass_height(*fibre) || place_bypass(job);
  }
  if (job.whole.twin && layout_.has(*job.whole.twin)) {
    return place_beside_twin(job);
  }
  place_in_parts(job.whole.is_standby ? job_for(*job.whole.twin, job) : job);
  return true;
}

void Placer::place_in_parts(const Job& job) {
  const Commodity& whole = job.whole;
  // A part that overloads a link might have room for no demand, and would leave its protection behind.
  Terms within_capacity = job.terms;
  within_capacity.may_overload = job.terms.may_overload && whole.protect == Protect::none;
  const Job split{job.commodity, whole, within_capacity, job.allowance};
  Part waiting{.bandwidth = whole.bandwidth};
  Routes routes;
  while (!find_routes(job, waiting.bandwidth, routes) && !whole.legs.empty() && met_full_link_) {
    const Bundle& demands = waiting.demands.empty() ? whole.demands : waiting.demands;
    const Rate largest = terrain_.bandwidth(demands.front());
    const Rate smallest = terrain_.bandwidth(demands.back());
    if (demands.size() == 1 ||
        !(find_routes(split, largest, routes) || (smallest < largest && find_routes(split, smallest, routes)))) {
      break;
    }
    if (waiting.demands.empty()) {
      waiting.demands = whole.demands;
    }
    Part part;
    fill(part, routes, waiting);
    add(job, std::move(part), std::exchange(routes, {}));
    if (waiting.demands.empty()) {
      return;
    }
  }
  add(job, std::move(waiting), std::move(routes));
}

bool Placer::place_beside_twin(const Job& job) {
  for (const Part& other : layout_.draft()[*job.whole.twin]) {
    Part part{.demands = other.demands, .bandwidth = other.bandwidth};
    if (!other.hops.empty() && !find(job, part.bandwidth, links_of(span_of(other.hops)), part.hops)) {
      return false;
    }
    layout_.add(job.commodity, std::move(part));
  }
  return true;
}

bool Placer::place_bypass(const Job& job) {
  const LinkId fibre = *job.whole.bypass_of;
  const int room = job.terms.stack_limit - layout_.repairs().protected_depth(fibre);
  Terms terms = job.terms;
  terms.stack_limit = static_cast<Depth>(room);
  Part part;
  if (room < 0 || !find({job.commodity, job.whole, terms, job.allowance}, {}, {&fibre, 1}, part.hops)) {
    return false;
  }
  layout_.add(job.commodity, std::move(part));
  return true;
}

void Placer::add(const Job& job, Part part, Routes routes) {
  if (job.whole.twin) {
    layout_.add(*job.whole.twin, {std::move(routes.twin), part.demands, part.bandwidth});
  }
  part.hops = std::move(routes.own);
  layout_.add(job.commodity, std::move(part));
}

void Placer::fill(Part& part, const Routes& routes, Part& waiting) const {
  Rate room = waiting.bandwidth;
  for (const Hops* hops : {&routes.own, &routes.twin}) {
    for (const Hop& hop : *hops) {
      room = std::min(room, layout_.spare(hop.link));
    }
  }
  std::erase_if(waiting.demands, [&](std::size_t demand) {
    const bool fits = part.bandwidth + terrain_.bandwidth(demand) <= room;
    if (fits) {
      part.demands.push_back(demand);
      part.bandwidth += terrain_.bandwidth(demand);
    }
    return fits;
  });
  waiting.bandwidth -= part.bandwidth;
}

bool Placer::find_routes(const Job& job, Rate bandwidth, Routes& routes) {
  met_full_link_ = false;
  if (job.whole.twin) {
    return find_pair(job, bandwidth, routes);
  }
  if (job.whole.protect == Protect::local) {
    return find_repairable(job, bandwidth, routes.own);
  }
  return find(job, bandwidth, {}, routes.own);
}

// The cheapest route may leave only a dear partner, or none. So others are tried in its place: those that start or end
// on another link, and those that keep clear of a route of the known pair, which always leave one.
bool Placer::find_pair(const Job& job, Rate bandwidth, Routes& routes) {
  Hops cheapest;
  if (!find(job, bandwidth, {}, cheapest)) {
    return false;
  }
  const double for_nothing = cost_so_far();
  double least = Extent::endless;
  const auto try_first = [&](Hops own) {
    if (auto [other, cost] = with_twin(job, bandwidth, std::move(own)); cost < least) {
      routes = std::move(other);
      least = cost;
    }
  };
  const auto try_apart_from = [&](std::span<const LinkId> links) {
    if (Hops own; least > for_nothing && find(job, bandwidth, links, own)) {
      try_first(std::move(own));
    }
  };
  try_first(cheapest);
  try_apart_from({&cheapest.front().link, 1});
  try_apart_from({&cheapest.back().link, 1});
  if (ways_ > 1 || (least == Extent::endless && job.terms.escapes_traps)) {
    try_apart_from(job.whole.known_pair.standby);
    try_apart_from(job.whole.known_pair.working);
  }
  return least != Extent::endless;
}

std::pair<Placer::Routes, double> Placer::with_twin(const Job& job, Rate bandwidth, Hops own) {
  Routes routes{std::move(own)};
  double cost = Extent::endless;
  // The second search must see the labels that the first route takes.
  layout_.add(job.commodity, {.hops = routes.own, .bandwidth = bandwidth});
  if (find(job_for(*job.whole.twin, job), bandwidth, links_of(span_of(routes.own)), routes.twin)) {
    layout_.add(*job.whole.twin, {.hops = routes.twin, .bandwidth = bandwidth});
    cost = cost_so_far();
    layout_.remove_last_part(*job.whole.twin);
  }
  layout_.remove_last_part(job.commodity);
  return {std::move(routes), cost};
}

double Placer::cost_so_far() const {
  return static_cast<double>(layout_.labels()) + layout_.entries().banks().fines() + layout_.loads().fines();
}

bool Placer::find_repairable(const Job& job, Rate bandwidth, Hops& hops) {
  if (!find(job, bandwidth, {}, hops)) {
    return false;
  }
  const std::size_t before = brought_.size();
  layout_.add(job.commodity, {.hops = hops, .bandwidth = bandwidth});
  const bool is_protected = std::ranges::all_of(hops, [&](const Hop& hop) {
    return layout_.repairs().bypass_height(hop.link) ||
           place_bypass(job_for(brought_.emplace_back(terrain_.bypass(hop.link)), job));
  });
  layout_.remove_last_part(job.commodity);
  if (!is_protected) {
    for (; brought_.size() > before; brought_.pop_back()) {
      layout_.remove(brought_.back());
    }
    hops.clear();
  }
  return is_protected;
}

bool Placer::find(const Job& job, Rate bandwidth, std::span<const LinkId> apart_from, Hops& hops) {
  barred_.clear();
  terrain_.risks.add_conflicts(apart_from, job.whole.disjoint, barred_);
  PathSearch::Request request{
      .bandwidth = bandwidth, .ways = ways_, .barred = barred_, .needs_bypasses = job.whole.protect == Protect::local};
  request.allowance = job.allowance ? static_cast<float>(job.allowance()) : request.allowance;
  for (const Leg& leg : job.whole.legs) {
    request.leg = &leg;
    const bool found = search_.find(request, job.terms, hops);
    // Of a tree's legs only the one that fails counts, but a pair may fail because its first route had to go round.
    met_full_link_ = search_.met_full_link() || (met_full_link_ && job.whole.twin);
    if (!found) {
      hops.clear();
      return false;
    }
  }
  return !hops.empty();
}

Placer::Job Placer::job_for(CommodityId commodity, const Job& beside) const {
  return {commodity, terrain_.commodities[commodity], beside.terms, beside.allowance};
}

}  // namespace gmpls::optimiser
