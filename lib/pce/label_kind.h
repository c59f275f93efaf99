// What depends on the kind of label that an LSP has: how its route is chosen, and what it takes from the books.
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

  /// Bounds on distance are held against the best route without these.
  std::vector<LinkId> down;
  std::vector<LinkId> avoided;
};

/// The route of a demand with path protection has its standby, and one with local protection any bypasses that it
/// lacks.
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
  /// Within every limit.
  virtual tl::expected<std::unique_ptr<Booking>, control::Failure> book(Books& books, const Lsp& lsp,
                                                                        const LspOptions& options) const = 0;
  /// Whatever the limits. Null only if the rules do not allow the LSP at all.
  virtual std::unique_ptr<Booking> record(Books& books, const Lsp& lsp, const LspOptions& options) const = 0;
  /// The limit that is passed where a packet or a beam crosses the hop, if one is.
  virtual std::optional<control::Failure> excess(const Books& books, const Lsp& lsp, const Hop& hop) const = 0;
  /// Whether plans see such LSPs, and may move them.
  virtual bool is_planned() const = 0;
};

const LabelKind& packet_labels();
const LabelKind& wavelength_labels();

inline const LabelKind& kind_of(const LspOptions& options) {
  return options.wavelength ? wavelength_labels() : packet_labels();
}

}  // namespace gmpls::pce
