#include "lib/pce/wavelengths.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/network/shortest_route.h"

namespace gmpls::pce {
namespace {

/// The fibre, or for a bidirectional LSP its opposite, if it has no wavelength left.
std::optional<LinkId> full_fibre(const Network& network, const IdVector<LinkId, std::uint32_t>& used,
                                 const LspSpec& spec, LinkId link) {
  for (const LinkId fibre : {link, spec.options.wavelength->bidirectional ? opposite(link) : link}) {
    if (used[fibre] >= std::min(network.link(fibre).wavelengths.value_or(max_channels), max_channels)) {
      return fibre;
    }
  }
  return std::nullopt;
}

}  // namespace

IdVector<LinkId, std::uint32_t> wavelengths_in_use(const State& state) {
  IdVector<LinkId, std::uint32_t> used(state.network().link_count());
  const auto count = [&](const LspSpec& spec) {
    for (const RouteHop& hop : spec.route) {
      if (const auto link = state.topology->arriving_at(hop.interface)) {
        ++used[*link];
        used[opposite(*link)] += spec.options.wavelength->bidirectional ? 1 : 0;
      }
    }
  };
  for (const auto& [name, record] : state.records) {
    if (record.installed && record.spec.options.wavelength) {
      count(record.spec);
    }
    if (record.next && record.next->options.wavelength) {
      count(*record.next);
    }
  }
  return used;
}

void check_wavelength_request(const LspSpec& spec, const std::vector<Depth>& depths, const std::string& method) {
  if (!spec.options.wavelength) {
    return;
  }
  if (spec.egresses.size() != 1 || spec.install == Install::push) {
    throw InputError("a wavelength LSP is signalled, to one egress, by a route that does not loop");
  }
  if (!depths.empty() || !method.empty()) {
    throw InputError("a wavelength LSP has no label stack, so it takes neither depths nor a method");
  }
}

tl::expected<Lsp, std::string> route_wavelength(const State& state, const LspSpec& spec,
                                                const std::vector<LinkId>& closed) {
  const Network& network = state.network();
  const auto used = wavelengths_in_use(state);
  Lsp lsp{spec.name, network.node_named(spec.ingress), {network.node_named(spec.egresses.front())}, spec.bandwidth};
  const auto usable = [&](LinkId link) {
    return !full_fibre(network, used, spec, link) && !state.peer(network.link(link).to).router &&
           std::ranges::find(closed, link) == closed.end();
  };
  for (const LinkId link : shortest_route(network, lsp.from, lsp.to.front(), usable)) {
    lsp.hops.push_back({link});
  }
  if (lsp.hops.empty()) {
    return tl::unexpected(fmt::format("no route from {} to {} is up and has a free wavelength on every link",
                                      spec.ingress, spec.egresses.front()));
  }
  return lsp;
}

tl::expected<Placed, std::string> place_wavelength(const State& state, Lsp lsp, LspSpec spec) {
  const Network& network = state.network();
  const auto used = wavelengths_in_use(state);
  for (const Hop& hop : lsp.hops) {
    if (const auto full = full_fibre(network, used, spec, hop.link)) {
      return tl::unexpected(
          fmt::format("all {} wavelengths of the link {} are in use", used[*full], network.describe(*full)));
    }
  }
  flatten(network, lsp);
  state.topology->describe(lsp, spec);
  return Placed{std::move(spec)};
}

}  // namespace gmpls::pce
