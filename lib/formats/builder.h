// What every reader shares: it reports nodes, links and demands as its file has them, and these classes tidy them
// by one set of rules.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lib/formats/read.h"
#include "lib/formats/source.h"

namespace gmpls {

/// Checks demands and finds their nodes by name.
class DemandBuilder {
 public:
  DemandBuilder(Source& source, const Network& network) : source_(source), network_(network) {}

  const Network& network() const { return network_; }
  /// Also matches a name whose accents are encoded the other way.
  std::optional<NodeId> find_node(std::string_view name);
  /// Throws InputError, with the nearest valid name.
  NodeId node(std::string_view name);
  /// The nodes of "A>X>B" or "B|C". A name may itself hold the separator.
  std::vector<NodeId> nodes(std::string_view names, char separator);

  void reserve(std::size_t count);
  void add(std::size_t line, Demand demand);
  /// For a traffic matrix, where traffic from a node to itself is dropped with a warning.
  void add_traffic(std::size_t line, NodeId from, NodeId to, Rate bandwidth, std::string_view name = {},
                   std::optional<double> max_delay = {}, std::optional<Protect> protect = {});
  /// Fails if two demands have one name.
  std::vector<Demand> finish();

 private:
  struct Named {
    std::size_t hash;
    std::uint32_t index;
    std::uint32_t line;
    auto operator<=>(const Named&) const = default;
  };

  Source& source_;
  const Network& network_;
  std::vector<Demand> demands_;
  std::vector<Named> named_;
  std::unordered_map<std::string, NodeId> composed_names_;
};

/// Collects a graph whose links name nodes by the file's own ids.
class GraphBuilder {
 public:
  struct Edge {
    std::size_t line = 0;
    std::string from;
    std::string to;
    /// Whether this is one direction, to be paired with the opposite one. Even if the file does not say so,
    /// it is taken to be where most edges have an opposite.
    bool directed = false;
    std::optional<Rate> capacity;
    double metric = 1;
    std::optional<std::uint32_t> wavelengths;
    std::optional<std::uint32_t> max_labels;
    std::optional<double> length;
    std::optional<double> delay;
    std::vector<std::uint32_t> srlgs;
  };

  GraphBuilder(Source& source, const ReadOptions& options) : source_(source), options_(options) {}

  /// `node.name` is the file's label, which may be blank or repeated. Fails if the id is taken.
  void add_node(std::size_t line, std::string_view id, Node node);
  /// Adds a node named `id` unless there is one, for formats that list only links.
  void mention_node(std::size_t line, std::string_view id);
  void add_edge(Edge edge);
  /// For a file that says that it has parallel links, so that an opposite edge is another link.
  void expect_parallel_links() { has_parallel_links_ = true; }

  /// Makes names unique, drops self-loops and pairs directions. Links keep the file's order, and so do nodes
  /// unless their ids are numbers that count them.
  Network build();
  /// Throws InputError, with the nearest valid id.
  NodeId node_with_id(std::string_view id) const;

 private:
  struct Vertex {
    std::size_t line;
    std::string id;
    Node node;
  };

  void order_by_number();
  void make_names_unique();
  bool lists_each_direction(const std::vector<Link>& links);

  Source& source_;
  const ReadOptions& options_;
  bool has_parallel_links_ = false;
  std::deque<Vertex> vertices_;
  std::unordered_map<std::string_view, NodeId> ids_;
  std::unordered_map<std::string, std::string_view> mentioned_;
  std::vector<Edge> edges_;
};

/// The value of a name that is all digits.
std::optional<std::uint32_t> whole_number(std::string_view name);

/// The nodes in the order in which a file that does not name them counts them: by their numbers if every name is one,
/// and otherwise as in the network.
std::vector<NodeId> nodes_in_order(const Network& network);

/// Reads numbers with spaces or punctuation between them. Throws InputError.
std::vector<std::uint32_t> parse_whole_numbers(std::string_view text);

/// Throws InputError if it is over the length limit, or is not text.
void check_name(std::string_view name);

/// Throws InputError unless it is a finite number above zero.
double checked_metric(double metric);

}  // namespace gmpls
