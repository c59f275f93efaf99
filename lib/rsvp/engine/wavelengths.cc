#include "lib/rsvp/engine/wavelengths.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/rsvp/engine/next_hop.h"
#include "lib/rsvp/engine/reverse.h"

namespace gmpls::rsvp {
namespace {

using Unclaimed = CrossConnects::Unclaimed;

CrossConnects& optics(const Context& context) { return context.resources.forwarding.cross_connects(); }

const Grid& grid(const Context& context) { return context.config.grid; }

template <typename Matches>
const Unclaimed* find_unclaimed(const Context& context, Matches matches) {
  const auto& unclaimed = optics(context).unclaimed();
  const auto found = std::ranges::find_if(unclaimed, matches);
  return found == unclaimed.end() ? nullptr : &*found;
}

const Unclaimed* unclaimed_ingress(const Context& context, const Path& path) {
  return find_unclaimed(context, [&](const Unclaimed& it) { return it.ingress == path.attribute->name; });
}

std::optional<PortId> link_of(const std::optional<Beam>& beam) {
  return beam ? std::optional(beam->link) : std::nullopt;
}

std::optional<PortId> out_link(const LspState& lsp) { return lsp.next ? std::optional(lsp.next->link) : std::nullopt; }

/// The LSP's cross-connect from before a restart. Upstream names its channel in a Recovery Label, or by offering no
/// other.
const Unclaimed* kept_through_restart(const Context& context, const Path& path, const LspState& lsp) {
  if (optics(context).unclaimed().empty()) {
    return nullptr;
  }
  const ChannelSet offered = path.label_set ? grid(context).channels_of(*path.label_set) : ChannelSet();
  const Label label = lsp.recovery_label() || offered.size() != 1 ? without_identifier(lsp.recovered)
                                                                  : grid(context).label_of(offered.lowest());
  const Unclaimed* kept =
      !lsp.in_link ? unclaimed_ingress(context, path) : find_unclaimed(context, [&](const Unclaimed& it) {
        return it.made.in && key_of(*it.made.in) == EntryKey{lsp.in_link, label};
      });
  return kept != nullptr && link_of(kept->made.out) == out_link(lsp) ? kept : nullptr;
}

ChannelSet offered_in(const Context& context, const Path& path) {
  return path.label_set ? grid(context).channels_of(*path.label_set) : ChannelSet::all();
}

/// Those that the route leaves, if it names a label that is known to be on the grid.
ChannelSet allowed_by(const Context& context, std::optional<Label> demanded) {
  return demanded ? ChannelSet(*grid(context).channel_of(*demanded)) : ChannelSet::all();
}

ChannelSet arriving_channels(const Context& context, ChannelSet offered, const LspState& lsp) {
  return lsp.in_link ? offered & optics(context).spectrum().free_in(*lsp.in_link) : offered;
}

bool can_convert(const Context& context, const LspState& lsp) {
  return lsp.in_link && optics(context).spectrum().has_converter();
}

/// The channels on which the LSP could leave.
ChannelSet onward_channels(const Context& context, const Path& path, const LspState& lsp, ChannelSet arriving) {
  const ChannelSet free = optics(context).spectrum().free_out(lsp.next->link) &
                          allowed_by(context, explicit_labels(path, *lsp.next).downstream);
  return can_convert(context, lsp) && !arriving.empty() ? free : free & arriving;
}

Junction junction_of(Context& context, const LspState& lsp) {
  const Path& path = lsp.path;
  const ChannelSet offered = offered_in(context, path);
  Junction junction{.received = {offered},
                    .arriving = arriving_channels(context, offered, lsp),
                    .can_convert = can_convert(context, lsp),
                    .conversion_penalty = context.config.conversion_penalty,
                    .cost = *lsp.wavelength->cost,
                    .ties = path.policy ? path.policy->ties : TieBreak::first_fit,
                    .random = context.random};
  if (lsp.next) {
    junction.penalties = context.config.link(lsp.next->link).penalties;
  }
  Offer& received = junction.received;
  // RFC 3473 section 2.5: one that cannot be used is ignored.
  if (path.suggested_label) {
    received.suggested = grid(context).channel_of(path.suggested_label->value);
  }
  if (path.suggested_vector) {
    received.has_costs = true;
    // A channel that the vector leaves out is the last resort.
    received.costs.fill(UINT32_MAX);
    for (const LabelCost item : path.suggested_vector->costs) {
      if (const auto channel = grid(context).channel_of(item.label)) {
        received.costs[raw(*channel)] = item.cost;
      }
    }
  }
  return junction;
}

/// A Path from another vendor's node names no scheme, so infer it from which objects the Path has.
std::string_view scheme_name(const Path& path) {
  if (path.policy) {
    return PreferencePolicy::text(path.policy->scheme);
  }
  return path.suggested_vector ? "sv" : path.suggested_label ? "sl" : "ls";
}

ErrorSpec unacceptable(const Context& context, std::optional<PortId> link, ChannelSet acceptable) {
  ErrorSpec error = context.error_at(link, errors::unacceptable_label);
  error.acceptable = grid(context).labels_of(acceptable);
  return error;
}

/// The cross-connect that the Upstream Label asks for. The ingress has put its own choice there.
CrossConnect reverse_of(Context& context, const Path& path, const LspState& lsp) {
  const Label asked = without_identifier(path.upstream_label->value);
  CrossConnect wanted;
  if (lsp.in_link) {
    wanted.out = Beam{*lsp.in_link, asked};
  }
  if (lsp.next) {
    wanted.in = Beam{lsp.next->link, asked};
  }
  if (!wanted.in || !wanted.out) {
    return wanted;
  }
  const Unclaimed* kept = find_unclaimed(context, [&](const Unclaimed& it) {
    return it.made.out == wanted.out && link_of(it.made.in) == wanted.in->link;
  });
  const ChannelSet free = optics(context).spectrum().free_in(wanted.in->link);
  if (const auto demanded = explicit_labels(path, *lsp.next).upstream) {
    wanted.in->wavelength = without_identifier(*demanded);
  } else if (!free.contains(*grid(context).channel_of(asked)) && !free.empty()) {
    const TieBreak ties = path.policy ? path.policy->ties : TieBreak::first_fit;
    wanted.in->wavelength = grid(context).label_of(break_tie(free, ties, context.random));
  }
  return kept != nullptr ? kept->made : wanted;
}

/// RFC 3473 section 3.1.
std::optional<ErrorSpec> take_reverse(Context& context, const Path& path, const LspState& lsp) {
  WavelengthState& state = *lsp.wavelength;
  if (grid(context).channel_of(path.upstream_label->value)) {
    state.reverse = optics(context).connect(reverse_of(context, path, lsp));
  }
  if (state.reverse) {
    return std::nullopt;
  }
  const Spectrum& spectrum = optics(context).spectrum();
  const auto demanded = lsp.next ? explicit_labels(path, *lsp.next).upstream : std::nullopt;
  const ChannelSet coming =
      lsp.next ? spectrum.free_in(lsp.next->link) & allowed_by(context, demanded) : ChannelSet::all();
  if (coming.empty() || !lsp.in_link) {
    // RFC 3473 section 5.1.1 blames the route for a label that it names.
    return context.error_at(out_link(lsp), demanded ? errors::bad_explicit_route : errors::label_set);
  }
  const ChannelSet going = spectrum.free_out(*lsp.in_link);
  return unacceptable(context, lsp.in_link, spectrum.has_converter() ? going : going & coming);
}

/// Whether the cross-connect that the LSP has for its reverse direction is still what its Path asks for.
bool keeps_reverse(const Path& path, const LspState& known, const LspState& changed) {
  const auto demanded = changed.next ? explicit_labels(path, *changed.next).upstream : std::nullopt;
  return known.path.upstream_label == path.upstream_label &&
         (!demanded || without_identifier(*demanded) == reverse_label(known));
}

/// The incoming channel for a Resv's, or for the egress. Nothing if the signal cannot get through.
std::optional<Channel> choose_channel(const Junction& junction, const Scheme& scheme, std::optional<Channel> out) {
  const bool passes = out && junction.arriving.contains(*out);
  if (passes && (!junction.can_convert || scheme.keeps(junction, *out))) {
    return out;
  }
  if (junction.arriving.empty() || (out && !junction.can_convert)) {
    return std::nullopt;
  }
  const Channel chosen = scheme.choose(junction);
  return raw(chosen) < max_channels && junction.arriving.contains(chosen) ? std::optional(chosen) : std::nullopt;
}

}  // namespace

std::optional<std::string> wavelength_fault(const Context& context, const WavelengthOptions& options) {
  const PreferenceRegistry* known = context.resources.preferences;
  return known == nullptr ? "this node has no label preference schemes" : known->fault(options.scheme, options.cost);
}

void ask_for_wavelength(Context& context, const WavelengthOptions& options, ChannelSet returning, Path& path) {
  path.request = {true, LabelRequest::lambda_encoding, LabelRequest::lambda_switching, 0};
  path.policy.emplace({options.ties, PreferencePolicy::name(options.scheme), PreferencePolicy::name(options.cost)});
  path.depths.reset();
  path.adspec.reset();
  if (!options.bidirectional) {
    return;
  }
  const auto next = choose_next_hop(context, path, true);
  const ChannelSet free = next && *next ? optics(context).spectrum().free_in((*next)->link) & returning : ChannelSet();
  // If no channel is free, send a label that is not a wavelength, which admission then refuses.
  path.upstream_label = {free.empty() ? Label{} : grid(context).label_of(break_tie(free, options.ties, context.random)),
                         true};
  if (const Unclaimed* kept = unclaimed_ingress(context, path); kept != nullptr && kept->returning) {
    path.upstream_label->value = *kept->returning;
  }
}

bool may_retry(const Context& context, HeadEnd::Attempt& attempt, const ErrorSpec& error) {
  const auto& options = attempt.spec.options.wavelength;
  if (!options || attempt.retries >= options->retries || error.error != errors::unacceptable_label) {
    return false;
  }
  // Only a Path is refused with its state removed, and only for its Upstream Label.
  if ((error.flags & ErrorSpec::path_state_removed) != 0 && error.acceptable) {
    attempt.returning = attempt.returning & grid(context).channels_of(*error.acceptable);
  }
  ++attempt.retries;
  return !attempt.returning.empty();
}

std::string wavelength_cause(const ErrorSpec& error) {
  const auto with_code = [&](std::string_view text) {
    return fmt::format("{} (RSVP error {}/{})", text, error.error.code, error.error.value);
  };
  if (error.error == errors::label_set) {
    return with_code("no wavelength that can be reached is free");
  }
  if (error.error == errors::unacceptable_label && error.acceptable) {
    return with_code("the wavelength is in use and cannot be converted; acceptable channels: " +
                     wavelengths_text(*error.acceptable));
  }
  if (error.error == errors::switching_type) {
    return with_code("it does not switch wavelengths, or lacks the plug-in for the scheme or cost");
  }
  return error.error == errors::label_allocation ? with_code("the switch refused the cross-connect")
                                                 : to_string(error.error);
}

std::optional<ErrorSpec> admit_wavelength(Context& context, const Path& path, LspState& changed) {
  auto& state = changed.wavelength = std::make_unique<WavelengthState>();
  if (const PreferenceRegistry* known = context.resources.preferences) {
    state->scheme = known->schemes.find(scheme_name(path));
    state->cost = known->costs.find(path.policy ? PreferencePolicy::text(path.policy->cost) : "converters");
  }
  if (state->scheme == nullptr || state->cost == nullptr ||
      (changed.next && !context.config.link(changed.next->link).abilities.generalized)) {
    return context.error_at(out_link(changed), errors::switching_type);
  }
  LspState* known = context.lsps.find(path.key());
  const bool same_way = known != nullptr && known->wavelength && known->in_link == changed.in_link &&
                        out_link(*known) == out_link(changed);
  if (!(same_way && known->wavelength->forward) && kept_through_restart(context, path, changed) == nullptr) {
    const ChannelSet arriving = arriving_channels(context, offered_in(context, path), changed);
    // RFC 3473 section 2.6.1.
    if (arriving.empty()) {
      return context.error_at(changed.in_link, errors::label_set);
    }
    const ChannelSet known_of = state->scheme->sends_label_set() || !changed.in_link ? arriving : ChannelSet::all();
    if (changed.next && onward_channels(context, path, changed, known_of).empty()) {
      return context.error_at(changed.next->link, errors::label_set);
    }
  }
  if (same_way && keeps_reverse(path, *known, changed)) {
    std::swap(state->reverse, known->wavelength->reverse);
  } else if (auto error = path.upstream_label ? take_reverse(context, path, changed) : std::nullopt) {
    return error;
  }
  if (same_way) {
    std::swap(state->forward, known->wavelength->forward);
  }
  return std::nullopt;
}

void offer_wavelengths(Context& context, const LspState& lsp, Path& onward) {
  const WavelengthState& state = *lsp.wavelength;
  forget_preferences(onward);
  if (const Unclaimed* kept = kept_through_restart(context, lsp.path, lsp); kept != nullptr || state.forward) {
    const Label in_use = (state.forward ? state.forward->out : kept->made.out)->wavelength;
    onward.label_set = LabelSet({in_use, in_use});
    return;
  }
  const Junction junction = junction_of(context, lsp);
  const ChannelSet channels = onward_channels(context, lsp.path, lsp, junction.arriving);
  // The user's own choice of channels is sent under any scheme.
  if (state.scheme->sends_label_set() || (!lsp.in_link && lsp.path.label_set)) {
    onward.label_set = grid(context).labels_of(channels);
  }
  Offer offer{channels};
  if (!channels.empty()) {
    state.scheme->suggest(junction, offer);
  }
  if (offer.suggested) {
    onward.suggested_label = {grid(context).label_of(*offer.suggested), true};
  }
  if (offer.has_costs) {
    std::vector<LabelCost>& costs = onward.suggested_vector.emplace().costs;
    costs.resize(channels.size());
    auto item = costs.begin();
    for (const Channel channel : channels) {
      *item++ = {grid(context).label_of(channel), offer.costs[raw(channel)]};
    }
  }
}

void forget_preferences(Path& path) {
  path.label_set.reset();
  path.suggested_label.reset();
  path.suggested_vector.reset();
}

std::optional<ErrorSpec> bind_wavelength(Context& context, LspState& lsp) {
  WavelengthState& state = *lsp.wavelength;
  state.forward = {};
  const auto arriving = [&] { return arriving_channels(context, offered_in(context, lsp.path), lsp); };
  CrossConnect wanted;
  std::optional<Channel> out;
  if (lsp.next) {
    wanted.out = Beam{lsp.next->link, lsp.reservation->stack.front()};
    out = grid(context).channel_of(wanted.out->wavelength);
  }
  if (const Unclaimed* kept = kept_through_restart(context, lsp.path, lsp);
      kept != nullptr && kept->made.out == wanted.out) {
    wanted = kept->made;
    state.forward = optics(context).connect(wanted);
  } else if (!lsp.in_link) {
    if (out && arriving().contains(*out)) {
      state.forward = optics(context).connect(wanted);
    }
  } else if (const auto channel = choose_channel(junction_of(context, lsp), *state.scheme, out)) {
    // An outgoing wavelength that is off the grid is refused here.
    wanted.in = Beam{*lsp.in_link, grid(context).label_of(*channel)};
    state.forward = optics(context).connect(wanted);
  }
  lsp.recovered = explicit_null;
  // RFC 3473 sections 2.6.1 and 4.1.
  if (!state.forward) {
    return lsp.next ? unacceptable(context, lsp.next->link, onward_channels(context, lsp.path, lsp, arriving()))
                    : context.error_at(lsp.in_link, errors::label_set);
  }
  if (lsp.in_link) {
    lsp.binding.emplace().stack.push_back(wanted.in->wavelength);
    forget_preferences(lsp.path);
  }
  return std::nullopt;
}

bool is_wavelength_refused(const Context& context, const LspState& lsp) {
  const auto refused = [&](const CrossConnects::Hold& hold) {
    return hold && hold->in && context.resources.forwarding.refusal(key_of(*hold->in));
  };
  return refused(lsp.wavelength->forward) || refused(lsp.wavelength->reverse);
}

}  // namespace gmpls::rsvp
