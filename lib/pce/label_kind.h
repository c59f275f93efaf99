// What differs between packet LSPs (packets.cc) and wavelength LSPs (wavelengths.cc): how a route is chosen, and what
// the LSP takes from the books.
#pragma once

#include <algorithm>

#include <tl/expected.hpp>

#include "lib/control/request.h"
#include "lib/pce/books.h"
#include "lib/pce/te_database.h"

namespace gmpls::pce {

struct State;

/// The fibres that a new route may not cross.
struct Closed {
  bool has(LinkId link) const { return std::ranges::count(down, link) + std::ranges::count(avoided, link) > 0; }

  /// Links that have failed. A detour is measured against the best route without these; `avoided` ones do not count.
  std::vector<LinkId> down;
  std::vector<LinkId> avoided;
};

/// A chosen route. With path protection it includes the standby, and with local protection any new bypasses it needs.
struct Chosen : Lsp {
  std::vector<Lsp> bypasses;
};

class LabelKind {
 public:
  virtual ~LabelKind() = default;

  /// A route with depths that fits the books and crosses no closed link. It keeps the demand's route, if it has one,
  /// and the network's rules on distance.
  virtual tl::expected<Chosen, control::Failure> choose(State& state, const control::Request& request, Demand demand,
                                                        const Closed& closed) const = 0;
  /// Books the LSP if it fits every limit.
  virtual tl::expected<std::unique_ptr<Booking>, control::Failure> book(Books& books, const Lsp& lsp,
                                                                        const LspOptions& options) const = 0;
  /// Books an LSP that nodes already have, even over a limit. Null only if the rules do not allow the LSP at all.
  virtual std::unique_ptr<Booking> record(Books& books, const Lsp& lsp, const LspOptions& options) const = 0;
  /// The limit that is now exceeded on this hop of the LSP, if any.
  virtual std::optional<control::Failure> excess(const Books& books, const Lsp& lsp, const Hop& hop) const = 0;
  /// Whether the planner sees LSPs of this kind, and may move them.
  virtual bool is_planned() const = 0;
};

const LabelKind& packet_labels();
const LabelKind& wavelength_labels();

inline const LabelKind& kind_of(const LspOptions& options) {
  return options.wavelength ? wavelength_labels() : packet_labels();
}

}  // namespace gmpls::pce
