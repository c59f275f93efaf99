#include "lib/rsvp/engine/wavelengths.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/rsvp/engine/next_hop.h"

namespace gmpls::rsvp {
namespace {

using Unclaimed = CrossConnects::Unclaimed;

CrossConnects& optics(const Context& context) { return context.resources.forwarding.cross_connects(); }

template <typename Matches>
const Unclaimed* find_unclaimed(const Context& context, Matches matches) {
  const auto& unclaimed = optics(context).unclaimed();
  const auto found = std::ranges::find_if(unclaimed, matches);
  return found == unclaimed.end() ? nullptr : &*found;
}

const Unclaimed* unclaimed_ingress(const Context& context, const Path& path) {
  return find_unclaimed(context, [&](const Unclaimed& it) { return it.ingress == path.attribute->name; });
}

std::optional<LinkId> link_of(const std::optional<Beam>& beam) {
  return beam ? std::optional(beam->link) : std::nullopt;
}

std::optional<LinkId> out_link(const LspState& lsp) { return lsp.next ? std::optional(lsp.next->link) : std::nullopt; }

/// The LSP's cross-connect from before a restart. Upstream names its channel in a Recovery Label, or by offering no
/// other.
const Unclaimed* kept_through_restart(const Context& context, const Path& path, const LspState& lsp) {
  if (optics(context).unclaimed().empty()) {
    return nullptr;
  }
  const ChannelSet offered = path.label_set ? channels_of(*path.label_set) : ChannelSet();
  const auto label = lsp.recovered || offered.size() != 1 ? lsp.recovered : label_of(offered.lowest());
  const Unclaimed* kept =
      !lsp.in_link ? unclaimed_ingress(context, path) : find_unclaimed(context, [&](const Unclaimed& it) {
        return it.made.in && key_of(*it.made.in) == EntryKey{lsp.in_link, label.value_or(Label{})};
      });
  return kept != nullptr && link_of(kept->made.out) == out_link(lsp) ? kept : nullptr;
}

ChannelSet offered_in(const Path& path) { return path.label_set ? channels_of(*path.label_set) : ChannelSet::all(); }

ChannelSet arriving_channels(const Context& context, ChannelSet offered, const LspState& lsp) {
  return lsp.in_link ? offered & optics(context).spectrum().free_in(*lsp.in_link) : offered;
}

bool can_convert(const Context& context, const LspState& lsp) {
  return lsp.in_link && optics(context).spectrum().has_converter();
}

/// The channels on which the LSP could leave.
ChannelSet onward_channels(const Context& context, const LspState& lsp, ChannelSet arriving) {
  const ChannelSet free = optics(context).spectrum().free_out(lsp.next->link);
  return can_convert(context, lsp) && !arriving.empty() ? free : free & arriving;
}

Junction junction_of(Context& context, const LspState& lsp) {
  const Path& path = lsp.path;
  const ChannelSet offered = offered_in(path);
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
  if (path.suggested_label && is_wavelength(path.suggested_label->value)) {
    received.suggested = channel_of(path.suggested_label->value);
  }
  if (path.suggested_vector) {
    received.has_costs = true;
    // A channel that the vector leaves out is the last resort.
    received.costs.fill(UINT32_MAX);
    for (const LabelCost item : path.suggested_vector->costs) {
      if (is_wavelength(item.label)) {
        received.costs[raw(channel_of(item.label))] = item.cost;
      }
    }
  }
  return junction;
}

/// A Path from another make of node names no scheme, but shows it by its objects.
std::string_view scheme_name(const Path& path) {
  if (path.policy) {
    return PreferencePolicy::text(path.policy->scheme);
  }
  return path.suggested_vector ? "sv" : path.suggested_label ? "sl" : "ls";
}

ErrorSpec unacceptable(const Context& context, std::optional<LinkId> link, ChannelSet acceptable) {
  ErrorSpec error = context.error_at(link, errors::unacceptable_label);
  error.acceptable = labels_of(acceptable);
  return error;
}

/// The cross-connect that the Upstream Label asks for. The ingress has put its own choice there.
CrossConnect reverse_of(Context& context, const Path& path, const LspState& lsp) {
  const Channel asked = channel_of(path.upstream_label->value);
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
  if (!free.contains(asked) && !free.empty()) {
    wanted.in->channel = break_tie(free, path.policy ? path.policy->ties : TieBreak::first_fit, context.random);
  }
  return kept != nullptr ? kept->made : wanted;
}

std::optional<ErrorSpec> take_reverse(Context& context, const Path& path, const LspState& lsp) {
  WavelengthState& state = *lsp.wavelength;
  if (is_wavelength(path.upstream_label->value)) {
    state.reverse = optics(context).connect(reverse_of(context, path, lsp));
  }
  if (!state.reverse) {
    const Spectrum& spectrum = optics(context).spectrum();
    const ChannelSet coming = lsp.next ? spectrum.free_in(lsp.next->link) : ChannelSet::all();
    if (coming.empty() || !lsp.in_link) {
      return context.error_at(out_link(lsp), errors::label_set);
    }
    const ChannelSet going = spectrum.free_out(*lsp.in_link);
    return unacceptable(context, lsp.in_link, spectrum.has_converter() ? going : going & coming);
  }
  if (!lsp.next) {
    state.reverse_ingress = reverse_name(to_string(path.sender.address), path.session.tunnel_id, path.sender.lsp_id);
    state.forwarding.set_ingress({state.reverse_ingress, {}, {}, {{*lsp.in_link, {path.upstream_label->value}}}});
  }
  return std::nullopt;
}

/// The incoming channel for a Resv's, or for the egress. Nothing if the signal cannot get through.
std::optional<Channel> choose_channel(const Junction& junction, const Scheme& scheme, const std::optional<Beam>& out) {
  const bool passes = out && junction.arriving.contains(out->channel);
  if (passes && (!junction.can_convert || scheme.keeps(junction, out->channel))) {
    return out->channel;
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
  const auto next = choose_next_hop(context.config, path, true);
  const ChannelSet free = next && *next ? optics(context).spectrum().free_in((*next)->link) & returning : ChannelSet();
  // With none free, it is no wavelength, and admission refuses it.
  path.upstream_label = {free.empty() ? Label{} : label_of(break_tie(free, options.ties, context.random)), true};
  if (const Unclaimed* kept = unclaimed_ingress(context, path); kept != nullptr && kept->returning) {
    path.upstream_label->value = *kept->returning;
  }
}

bool may_retry(HeadEnd::Attempt& attempt, const ErrorSpec& error) {
  const auto& options = attempt.spec.options.wavelength;
  if (!options || attempt.retries >= options->retries || error.error != errors::unacceptable_label) {
    return false;
  }
  // Only a Path is refused with its state removed, and only for its Upstream Label.
  if ((error.flags & ErrorSpec::path_state_removed) != 0 && error.acceptable) {
    attempt.returning = attempt.returning & channels_of(*error.acceptable);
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
                     to_string(channels_of(*error.acceptable)));
  }
  if (error.error == errors::switching_type) {
    return with_code("it does not switch wavelengths, or lacks the plug-in for the scheme or cost");
  }
  return error.error == errors::label_allocation ? with_code("the switch refused the cross-connect")
                                                 : to_string(error.error);
}

std::optional<ErrorSpec> admit_wavelength(Context& context, const Path& path, LspState& changed) {
  auto& state = changed.wavelength = std::make_unique<WavelengthState>(context.resources.forwarding);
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
    const ChannelSet arriving = arriving_channels(context, offered_in(path), changed);
    if (arriving.empty()) {
      return context.error_at(changed.in_link, errors::label_set);
    }
    const ChannelSet known_of = state->scheme->sends_label_set() || !changed.in_link ? arriving : ChannelSet::all();
    if (changed.next && onward_channels(context, changed, known_of).empty()) {
      return context.error_at(changed.next->link, errors::label_set);
    }
  }
  if (same_way && known->path.upstream_label == path.upstream_label) {
    std::swap(state->reverse, known->wavelength->reverse);
    std::swap(state->reverse_ingress, known->wavelength->reverse_ingress);
  } else if (const auto error = path.upstream_label ? take_reverse(context, path, changed) : std::nullopt) {
    return error;
  } else if (known != nullptr && known->wavelength && !state->reverse_ingress.empty()) {
    known->wavelength->reverse_ingress.clear();
  }
  if (same_way) {
    std::swap(state->forward, known->wavelength->forward);
  }
  return std::nullopt;
}

void offer_wavelengths(Context& context, const LspState& lsp, Path& onward) {
  const WavelengthState& state = *lsp.wavelength;
  forget_preferences(onward);
  if (state.reverse) {
    onward.upstream_label = {label_of(state.reverse->in->channel), true};
  }
  if (const Unclaimed* kept = kept_through_restart(context, lsp.path, lsp); kept != nullptr || state.forward) {
    onward.label_set = labels_of(ChannelSet((state.forward ? state.forward->out : kept->made.out)->channel));
    return;
  }
  const Junction junction = junction_of(context, lsp);
  const ChannelSet channels = onward_channels(context, lsp, junction.arriving);
  // The user's own choice of channels is sent under any scheme.
  if (state.scheme->sends_label_set() || (!lsp.in_link && lsp.path.label_set)) {
    onward.label_set = labels_of(channels);
  }
  Offer offer{channels};
  if (!channels.empty()) {
    state.scheme->suggest(junction, offer);
  }
  if (offer.suggested) {
    onward.suggested_label = {label_of(*offer.suggested), true};
  }
  if (offer.has_costs) {
    std::vector<LabelCost>& costs = onward.suggested_vector.emplace().costs;
    costs.resize(channels.size());
    auto item = costs.begin();
    for (const Channel channel : channels) {
      *item++ = {label_of(channel), offer.costs[raw(channel)]};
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
  CrossConnect wanted;
  if (lsp.next) {
    wanted.out = Beam{lsp.next->link, channel_of(lsp.reservation->stack.front())};
  }
  if (const Unclaimed* kept = kept_through_restart(context, lsp.path, lsp);
      kept != nullptr && kept->made.out == wanted.out) {
    wanted = kept->made;
    state.forward = optics(context).connect(wanted);
  } else if (!lsp.in_link) {
    if (arriving_channels(context, offered_in(lsp.path), lsp).contains(wanted.out->channel)) {
      state.forward = optics(context).connect(wanted);
    }
  } else if (const auto channel = choose_channel(junction_of(context, lsp), *state.scheme, wanted.out)) {
    wanted.in = Beam{*lsp.in_link, *channel};
    state.forward = optics(context).connect(wanted);
  }
  lsp.recovered.reset();
  if (!state.forward) {
    return lsp.next ? unacceptable(context, lsp.next->link,
                                   onward_channels(context, lsp, arriving_channels(context, offered_in(lsp.path), lsp)))
                    : context.error_at(lsp.in_link, errors::label_set);
  }
  if (lsp.in_link) {
    lsp.binding.emplace().stack.push_back(label_of(wanted.in->channel));
    forget_preferences(lsp.path);
  }
  return std::nullopt;
}

bool is_wavelength_refused(const Context& context, const LspState& lsp) {
  const Forwarding& forwarding = context.resources.forwarding;
  const auto refused = [&](const CrossConnects::Hold& hold) {
    return hold && hold->in && forwarding.refusal(key_of(*hold->in));
  };
  const WavelengthState& state = *lsp.wavelength;
  return refused(state.forward) || refused(state.reverse) ||
         (!state.reverse_ingress.empty() && forwarding.refusal(state.reverse_ingress));
}

}  // namespace gmpls::rsvp
