// Rocketfuel's inferred weights: a line "Perth,+Australia4160 Darwin,+Australia1837 2" for each direction of a link.
#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/lines.h"
#include "lib/formats/readers.h"

namespace gmpls {
namespace {

std::string_view without_number(std::string_view router) {
  return router.substr(0, router.find_last_not_of("0123456789") + 1);
}

bool is_router(std::string_view word) { return !without_number(word).empty() && without_number(word) != word; }

std::string city_of(std::string_view router) {
  std::string city(is_router(router) ? without_number(router) : router);
  std::ranges::replace(city, '+', ' ');
  return city;
}

/// Keeps the lightest edge from each city to each other one.
std::vector<GraphBuilder::Edge> between_cities(const std::vector<GraphBuilder::Edge>& edges) {
  std::vector<GraphBuilder::Edge> kept;
  std::map<std::pair<std::string, std::string>, std::size_t> positions;
  for (const GraphBuilder::Edge& edge : edges) {
    if (edge.from != edge.to) {
      const auto [found, added] = positions.try_emplace({edge.from, edge.to}, kept.size());
      kept.insert(kept.end(), added ? 1 : 0, edge);
      kept[found->second].metric = std::min(kept[found->second].metric, edge.metric);
    }
  }
  return kept;
}

}  // namespace

bool is_rocketfuel(const Reading& reading) {
  constexpr int sampled_lines = 50;
  bool typical = reading.options.collapse_cities;
  Lines lines(reading.source.text());
  for (int line = 0; line < sampled_lines && lines.next(); ++line) {
    const auto& words = lines.words();
    if (words.size() != 3 || !is_router(words[0]) || !is_router(words[1])) {
      return typical && line > 0;
    }
    typical = typical || lines.line().find(",+") != std::string_view::npos;
  }
  return typical;
}

void read_rocketfuel(Reading& reading) {
  Source& source = reading.source;
  const bool collapse = reading.options.collapse_cities;
  GraphBuilder graph = reading.graph_builder();
  std::vector<GraphBuilder::Edge> edges;
  for (Lines lines(source.text()); lines.next();) {
    const auto& words = lines.words();
    if (words.size() != 3) {
      source.fail(lines.number(), "expected two routers and a weight");
    }
    const auto node = [&](std::string_view router) {
      std::string name = collapse ? city_of(router) : std::string(router);
      graph.mention_node(lines.number(), name);
      return name;
    };
    edges.push_back({.line = lines.number(),
                     .from = node(words[0]),
                     .to = node(words[1]),
                     .directed = true,
                     .metric = source.at(lines.number(), [&] { return checked_metric(parse_number(words[2])); })});
  }
  if (const std::size_t listed = edges.size(); collapse) {
    edges = between_cities(edges);
    source.warn(
        0, fmt::format("kept the lightest link between each two cities: {} of the {} lines", edges.size(), listed));
  }
  for (GraphBuilder::Edge& edge : edges) {
    graph.add_edge(std::move(edge));
  }
  reading.file.network = graph.build();
}

}  // namespace gmpls
