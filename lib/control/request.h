// What a user asks for, and the checks that a request gets wherever it is made: at the PCE, or at an ingress that has
// no PCE. The two differ only in how much of the network they know, which RouteReader hides.
//
// An invalid request throws InputError. docs/architecture.md says how to add a field.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/node/lsp_spec.h"

namespace gmpls::control {

/// A request's own rules on distance. Each that is set overrides the network's, and an infinite bound means no bound.
struct RouteLimits {
  std::optional<RouteMetric> metric;
  std::optional<double> extra_delay;
  std::optional<double> max_stretch;
  std::optional<StretchBy> stretch_by;

  Rules applied_to(Rules rules) const;
  bool operator==(const RouteLimits&) const = default;
};

/// What a user asked for. It is kept for as long as the LSP lives, and every later reroute must meet it too.
struct Request {
  std::string name;
  std::string ingress;
  /// More than one for a multicast tree.
  std::vector<std::string> egresses;
  Rate bandwidth;
  Install install = Install::signal;
  LspOptions options;
  /// Empty for the PCE's default.
  std::string method;
  RouteLimits limits;
  /// Empty unless the user gave one.
  std::vector<RouteHop> route;
  bool depths_given = false;
  /// The address of the egress. Zero for its router id.
  Ipv4 endpoint;
  /// The most delay to any egress, in ms. It applies to a given route too.
  std::optional<double> max_delay;

  bool operator==(const Request&) const = default;
};

/// A route as a user writes it.
struct GivenRoute {
  /// Node names or interface addresses; '~' before one makes it a loose hop. Empty leaves the choice open.
  std::vector<std::string> items;
  /// One for each hop, or empty.
  std::vector<Depth> depths;
};

struct Addition {
  Request request;
  GivenRoute route;
  /// For a bypass: the neighbour whose link it protects. Not needed if the request has that link's address.
  std::string bypassed;
};

/// What is absent stays as it is.
struct Change {
  std::string name;
  std::optional<Rate> bandwidth;
  /// Drops the route that the user gave, so that the PCE may choose one.
  bool unpin = false;
  std::optional<std::uint8_t> setup_priority;
  std::optional<std::uint8_t> holding_priority;
  std::optional<bool> admin_down;
  GivenRoute route;
  /// The masks of Affinities.
  std::optional<std::uint32_t> exclude_any;
  std::optional<std::uint32_t> include_any;
  std::optional<std::uint32_t> include_all;
  /// The leaves of a pushed LSP.
  std::optional<std::vector<std::string>> egresses;
  /// Infinity removes the bound.
  std::optional<double> max_delay;
  std::optional<Protect> protect;
  std::optional<Disjoint> disjoint;
  /// Moves the traffic to the standby, or to the working path.
  std::optional<bool> on_standby;
};

class RouteReader {
 public:
  virtual ~RouteReader() = default;
  virtual const Rules& rules() const = 0;
  /// Turns names and addresses into hops, each of depth one. It also checks the request's ends, even with no items.
  virtual std::vector<RouteHop> read(const Request& request, const std::vector<std::string>& items) const = 0;
};

Request accept(const Addition& addition, const RouteReader& reader);
/// Returns `request` with the change applied and checked.
Request accept(const Change& change, Request request, const RouteReader& reader);
/// Whether `spec` has the route and the depths that the request gives. True if the request gives no route.
bool follows(const LspSpec& spec, const Request& request);
/// For an add whose name is taken: throws InputError unless it asks for the same LSP again.
void require_repeat(const Request& asked, const Request& known);

/// An instance of the request, with no id, and with no route unless one was given.
LspSpec spec_for(const Request& request);
/// Rebuilds a request from an instance. Fields that nodes are not told, such as `limits`, are left empty.
Request request_of(const LspSpec& spec);
/// `spec` with the request's bandwidth and options, and its own route unchanged.
LspSpec brought_up_to_date(LspSpec spec, const Request& request);

}  // namespace gmpls::control
