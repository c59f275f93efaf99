#include "lib/rsvp/engine/maintenance.h"

#include "lib/rsvp/engine/errors.h"

namespace gmpls::rsvp {
namespace {

constexpr Error link_maintenance{errors::notify_code, 7};
constexpr Error node_maintenance{errors::notify_code, 8};

}  // namespace

void ask_for_reroutes(Context& context, bool whole_node, std::span<const PortId> links) {
  for (const LspState& lsp : context.lsps) {
    const auto link = std::ranges::find_if(links, [&](PortId it) { return lsp.leaves_by(it) || lsp.in_link == it; });
    // RFC 5817 section 4.2: the address in the error names the resource, and no state is removed.
    if (lsp.in_link && whole_node) {
      send_path_err(context, lsp.in_channel, lsp.path, context.error_at(std::nullopt, node_maintenance));
    } else if (lsp.in_link && link != links.end()) {
      send_path_err(context, lsp.in_channel, lsp.path, context.error_at(*link, link_maintenance));
    }
  }
}

}  // namespace gmpls::rsvp
