// What a user asks for, and the checks that a request gets wherever it is made: at the PCE, or at an ingress that has
// none. The two differ only in how much of the network they know, which a RouteReader stands for.
//
// A request that is wrong in itself throws InputError.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/node/lsp_spec.h"

namespace gmpls::control {

/// What a request says of distance. Each takes the place of the network's rule, and an endless bound lifts that.
struct RouteLimits {
  std::optional<RouteMetric> metric;
  std::optional<double> extra_delay;
  std::optional<double> max_stretch;
  std::optional<StretchBy> stretch_by;

  Rules applied_to(Rules rules) const;
  bool operator==(const RouteLimits&) const = default;
};

/// It holds for as long as the LSP lives: every route that is found for it later keeps to it.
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
  /// To any egress, in ms. It binds a given route too.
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
  /// Of a bypass: the neighbour at the far end of the link that it leads round, unless the request has its address.
  std::string bypassed;
};

/// What is absent stays as it is.
struct Change {
  std::string name;
  std::optional<Rate> bandwidth;
  /// Frees the LSP of the route that it was given.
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
  /// An endless one lifts the bound.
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
  /// The hops that the items name, each with one label. It also checks the request's ends, even with no items.
  virtual std::vector<RouteHop> read(const Request& request, const std::vector<std::string>& items) const = 0;
};

Request accept(const Addition& addition, const RouteReader& reader);
/// What `request` becomes.
Request accept(const Change& change, Request request, const RouteReader& reader);
/// Whether the hops are the route that the request gives, with its depths if it gives those. Any are if it gives none.
bool follows(const LspSpec& spec, const Request& request);
/// Asking again for an LSP that is there is no fault, but asking for another under its name is.
void require_repeat(const Request& asked, const Request& known);

/// An instance of the request, with no id, and with no route unless one was given.
LspSpec spec_for(const Request& request);
/// As much of the request as an instance shows.
Request request_of(const LspSpec& spec);
/// `spec` with all that the request says apart from where it runs.
LspSpec brought_up_to_date(LspSpec spec, const Request& request);

}  // namespace gmpls::control
