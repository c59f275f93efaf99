// Algorithms 1 and 2 of Solano and Moulierac, "Routing in All-Optical Label Switched-based Networks with Small Label
// Spaces". Each node first sets aside the labels for stripping. What is left buys tunnels, longest demand first, and
// the other demands are stripped over links and tunnels alike. As published, a route may pass a node twice.
#include <algorithm>
#include <queue>
#include <tuple>

#include "lib/plan/routing.h"
#include "lib/plan/trial.h"
#include "plugins/methods.h"
#include "plugins/optimiser/random.h"

namespace gmpls {
namespace {

constexpr std::int64_t plenty = std::numeric_limits<std::int64_t>::max();

/// A link or a tunnel of the paper's graph G'. It takes one place in the stack.
struct Edge {
  Route links;
  /// Its source holds no label for it, so packets in transit cannot enter there.
  bool ingress_only = false;
};

/// The labels that a node has for tunnels. In a per-fibre space each is repeated on every incoming fibre.
std::int64_t free_labels(const Problem& problem, NodeId node) {
  const Network& network = problem.network();
  const LabelTable& table = problem.live.table(node);
  const auto degree = std::ssize(network.out_links(node));
  const bool per_fibre = network.rules.label_space == LabelSpace::per_fibre;
  std::int64_t room = plenty;
  if (const auto budget = network.node(node).max_labels; budget && degree > 0) {
    room = static_cast<std::int64_t>(*budget - table.size()) / (per_fibre ? degree : 1);
  }
  for (const LinkId out : network.out_links(node)) {
    if (const auto budget = network.link(opposite(out)).max_labels; budget && per_fibre) {
      room = std::min(room, static_cast<std::int64_t>(*budget - table.size(opposite(out))));
    }
  }
  return room == plenty ? plenty : room - degree - network.rules.last_hop_depth();
}

class Heuristic {
 public:
  Heuristic(const Problem& problem, bool charges_source)
      : problem_(problem),
        charges_source_(charges_source),
        network_(problem.network()),
        routing_(problem),
        edges_(network_.node_count()) {
    for (const NodeId node : network_.node_ids()) {
      free_.push_back(free_labels(problem, node));
      for (const LinkId link : network_.out_links(node)) {
        edges_[node].push_back({{link}});
      }
    }
    routed_.refusals.resize(problem.demands.size());
  }

  /// Of equally long demands, the first in `bundles` goes first.
  Solution run(std::vector<Bundle> bundles) && {
    std::ranges::stable_sort(bundles, std::greater(), [&](const Bundle& bundle) {
      const Demand& demand = problem_.demands[bundle.front()];
      return routing_.hop_counts().to(demand.to.front())[demand.from];
    });
    std::vector<Bundle> postponed;
    for (const Bundle& bundle : bundles) {
      if (!keep(tunnelled(total_demand(problem_.demands, bundle)), bundle)) {
        postponed.push_back(bundle);
      }
    }
    for (const Bundle& bundle : postponed) {
      if (keep(stripped(total_demand(problem_.demands, bundle)), bundle)) {
        continue;
      }
      for (const std::size_t position : bundle) {
        if (const auto lsp = stripped(problem_.demands[position]); !keep(lsp, {position})) {
          routed_.refusals[position] = lsp.error();
        }
      }
    }
    return to_solution(routed_);
  }

 private:
  using Attempt = tl::expected<Lsp, std::string>;
  using Edges = std::vector<const Edge*>;

  bool keep(const Attempt& lsp, const Bundle& bundle) {
    if (lsp) {
      routing_.reserve(*lsp);
      routed_.lsps.push_back(*lsp);
      routed_.bundles.push_back(bundle);
    }
    return lsp.has_value();
  }

  NodeId end_of(const Route& links) const { return network_.link(links.back()).to; }
  static bool is_free(const Demand& demand) { return demand.route.empty() && demand.to.size() == 1; }

  bool admits(const Route& links, const Demand& demand) const {
    return std::ranges::all_of(links, [&](LinkId link) { return routing_.admits(link, demand.bandwidth); });
  }

  bool is_short(const Route& links, const Demand& demand) {
    RouteBounds& bounds = routing_.bounds();
    return !bounds.binds(demand) || extent_of(network_, links).within(bounds.limit(demand, demand.to.front()));
  }

  /// The first step of Algorithm 2: one tunnel from end to end.
  Attempt tunnelled(const Demand& demand) {
    if (!is_free(demand)) {
      Attempt lsp = routing_.find(*cspf_, demand);
      for (const auto& piece : lsp ? pieces(network_, *lsp) : std::vector<std::vector<std::size_t>>()) {
        if (!add_tunnel(links_of(*lsp, piece))) {
          return tl::unexpected(std::string());
        }
      }
      return lsp;
    }
    const auto known = std::ranges::find_if(edges_[demand.from], [&](const Edge& edge) {
      return end_of(edge.links) == demand.to.front() && admits(edge.links, demand) && is_short(edge.links, demand);
    });
    if (known != edges_[demand.from].end()) {
      return lsp_over({&*known}, demand);
    }
    const auto links = roomiest_path(demand);
    if (!links || !is_short(*links, demand) || !add_tunnel(*links)) {
      return tl::unexpected(std::string());
    }
    const Edge tunnel{*links};
    return lsp_over({&tunnel}, demand);
  }

  /// Algorithm 1: the shortest path among the nodes with most free labels.
  std::optional<Route> roomiest_path(const Demand& demand) const {
    IdVector<NodeId, bool> seen(network_.node_count());
    IdVector<NodeId, bool> chosen(network_.node_count());
    // Of equals, the one that was seen first.
    std::priority_queue<std::tuple<std::int64_t, std::int64_t, NodeId>> frontier;
    std::int64_t order = 0;
    frontier.emplace(plenty, order, demand.from);
    seen[demand.from] = true;
    while (!seen[demand.to.front()] && !frontier.empty() && std::get<0>(frontier.top()) > 0) {
      const NodeId node = std::get<NodeId>(frontier.top());
      frontier.pop();
      chosen[node] = true;
      for (const LinkId link : network_.out_links(node)) {
        if (const NodeId next = network_.link(link).to; !seen[next] && routing_.admits(link, demand.bandwidth)) {
          seen[next] = true;
          frontier.emplace(free_[next], --order, next);
        }
      }
    }
    return cheapest_route(network_, demand.from, demand.to.front(), [&](LinkId link) {
      return chosen[network_.link(link).from] && routing_.admits(link, demand.bandwidth)
                 ? std::optional(network_.metric(link))
                 : std::nullopt;
    });
  }

  /// Takes a label at each node between the ends, if they all have one.
  bool add_tunnel(const Route& links) {
    const auto start = [&](LinkId link) { return network_.link(link).from; };
    if (std::any_of(links.begin() + 1, links.end(), [&](LinkId link) { return free_[start(link)] <= 0; })) {
      return false;
    }
    for (auto link = links.begin(); link != links.end(); ++link) {
      const bool labelled = link != links.begin() || (charges_source_ && links.size() > 1 && free_[start(*link)] > 0);
      free_[start(*link)] -= labelled && free_[start(*link)] != plenty ? 1 : 0;
      if (link + 1 != links.end()) {
        edges_[start(*link)].push_back({{link, links.end()}, !labelled});
      }
    }
    return true;
  }

  /// The second step of Algorithm 2.
  Attempt stripped(const Demand& demand) {
    if (is_free(demand)) {
      const Edges edges =
          fewest_edges(demand.from, demand.to.front(), [&](const Route& links) { return admits(links, demand); });
      if (Lsp lsp = lsp_over(edges, demand); !edges.empty() && !bound_fault(routing_.bounds(), demand, lsp.hops)) {
        return lsp;
      }
    }
    Attempt lsp = routing_.find(*cspf_, demand);
    for (const auto& piece : lsp ? pieces(network_, *lsp) : std::vector<std::vector<std::size_t>>()) {
      const Route route = links_of(*lsp, piece);
      const auto on_route = [&](const Route& links) { return !std::ranges::search(route, links).empty(); };
      const auto hops = hops_over(fewest_edges(network_.link(route.front()).from, end_of(route), on_route),
                                  lsp->hops[piece.back()].depth);
      for (std::size_t hop = 0; hop < piece.size(); ++hop) {
        lsp->hops[piece[hop]] = hops[hop];
      }
    }
    return lsp;
  }

  /// The shortest path in G'. Ties go to the smaller stack, and then to fewer links.
  Edges fewest_edges(NodeId from, NodeId to, const std::function<bool(const Route&)>& usable) const {
    using Length = std::tuple<std::size_t, std::size_t, std::size_t>;
    IdVector<NodeId, Length> lengths(network_.node_count(), {network_.node_count(), 0, 0});
    IdVector<NodeId, const Edge*> arrivals(network_.node_count());
    std::vector<NodeId> reached{from};
    lengths[from] = {};
    for (std::size_t position = 0; position < reached.size() && reached[position] != to; ++position) {
      const NodeId node = reached[position];
      const auto [edges, stack, links] = lengths[node];
      for (const Edge& edge : edges_[node]) {
        const NodeId end = end_of(edge.links);
        const Length offered{edges + 1, stack + (node == from && edge.links.size() == 1 ? 0 : 1),
                             links + edge.links.size()};
        if (offered < lengths[end] && (!edge.ingress_only || node == from) && usable(edge.links)) {
          if (arrivals[end] == nullptr) {
            reached.push_back(end);
          }
          lengths[end] = offered;
          arrivals[end] = &edge;
        }
      }
    }
    Edges path;
    for (const Edge* edge = arrivals[to]; edge != nullptr; edge = arrivals[network_.link(edge->links.front()).from]) {
      path.insert(path.begin(), edge);
    }
    return path;
  }

  static Route links_of(const Lsp& lsp, const std::vector<std::size_t>& piece) {
    Route links;
    for (const std::size_t hop : piece) {
      links.push_back(lsp.hops[hop].link);
    }
    return links;
  }

  /// An edge's label is popped before its last link, above one label for each edge still to come.
  static std::vector<Hop> hops_over(const Edges& edges, Depth last_depth) {
    std::vector<Hop> hops;
    std::size_t beneath = edges.size() + last_depth;
    for (const Edge* edge : edges) {
      for (const LinkId link : edge->links) {
        beneath -= link == edge->links.back() ? 1 : 0;
        hops.push_back({link, static_cast<Depth>(std::min<std::size_t>(beneath, max_depth))});
      }
    }
    return hops;
  }

  Lsp lsp_over(const Edges& edges, const Demand& demand) const {
    return {demand.name, demand.from, demand.to, demand.bandwidth, hops_over(edges, network_.rules.last_hop_depth())};
  }

  const Problem& problem_;
  bool charges_source_;
  const Network& network_;
  Routing routing_;
  std::unique_ptr<Router> cspf_ = make_cspf();
  /// The paper's h.
  IdVector<NodeId, std::int64_t> free_;
  IdVector<NodeId, std::vector<Edge>> edges_;
  Routed routed_;
};

bool has_label_budgets(const Network& network) {
  bool found = false;
  for (const LinkId id : network.link_ids()) {
    found = found || network.link(id).max_labels || network.node(network.link(id).to).max_labels;
  }
  return found;
}

class SmallSpace : public Planner {
 public:
  /// The paper leaves open the order of equally long demands. Its Algorithm 2 takes a label at a tunnel's source,
  /// and its example does not. Both move the deepest stack by several labels, so the best of a few tries stands.
  Solution plan(const Problem& problem) override {
    std::vector<Bundle> bundles = bundle_demands(problem.demands);
    std::optional<std::pair<Score, Solution>> best;
    const int tries = has_label_budgets(problem.network()) ? 8 : 1;
    for (int turn = 0; turn < tries && !(best && problem.options.should_stop()); ++turn) {
      Solution solution = Heuristic(problem, turn % 2 == 1).run(bundles);
      const Score scored = score(problem, solution);
      if (!best || scored.rank(Objective::stack) < best->first.rank(Objective::stack)) {
        best = {scored, std::move(solution)};
      }
      if (turn % 2 == 1) {
        optimiser::Random(problem.options.seed, turn).shuffle(bundles);
      }
    }
    return std::move(best->second);
  }
};

}  // namespace

std::unique_ptr<Planner> make_small_space() { return std::make_unique<SmallSpace>(); }

}  // namespace gmpls
