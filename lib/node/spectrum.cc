#include "lib/node/spectrum.h"

#include <algorithm>

#include <fmt/core.h>

namespace gmpls {
namespace {

std::optional<Beam> only_beam(const Outputs& outputs) {
  if (outputs.size() != 1 || !is_wavelength(outputs.front().push)) {
    return std::nullopt;
  }
  return Beam{outputs.front().link, outputs.front().push.front()};
}

}  // namespace

std::optional<CrossConnect> cross_connect_of(const EntryKey& key, const Action& action) {
  const auto out = only_beam(action.out);
  if (!is_wavelength(key.label) || !key.in_link || (action.deliver ? !action.out.empty() : !out)) {
    return std::nullopt;
  }
  return CrossConnect{Beam{*key.in_link, key.label}, out};
}

std::optional<CrossConnect> cross_connect_of(const IngressEntry& entry) {
  const auto out = only_beam(entry.out);
  return out ? std::optional(CrossConnect{std::nullopt, out}) : std::nullopt;
}

std::optional<CrossConnect> cross_connect_of(const SwitchChange& change) {
  if (const auto* entry = std::get_if<AddEntry>(&change)) {
    return cross_connect_of(entry->key, entry->action);
  }
  const auto* ingress = std::get_if<IngressEntry>(&change);
  return ingress != nullptr ? cross_connect_of(*ingress) : std::nullopt;
}

ChannelSet Spectrum::lit(PortId link) const {
  const LinkConfig* known = config_.find_link(link);
  return ChannelSet::first(known == nullptr ? 0 : known->wavelengths.value_or(max_channels));
}

ChannelSet Spectrum::channels(Beam beam) const {
  const auto channel = config_.grid.channel_of(beam.wavelength);
  return channel ? ChannelSet(*channel) : ChannelSet();
}

Spectrum::Port Spectrum::port(PortId link) const {
  const auto found = std::ranges::find(ports_, link, &Port::link);
  return found == ports_.end() ? Port{} : *found;
}

Spectrum::Port& Spectrum::open_port(PortId link) {
  const auto found = std::ranges::find(ports_, link, &Port::link);
  return found == ports_.end() ? ports_.emplace_back(Port{link}) : *found;
}

bool Spectrum::take(const CrossConnect& wanted) {
  const auto& [in, out] = wanted;
  if ((in && !is_free(*in, free_in(in->link))) || (out && !is_free(*out, free_out(out->link))) ||
      (wanted.converts() && !has_converter())) {
    return false;
  }
  if (in) {
    open_port(in->link).in.insert(channels(*in).lowest());
  }
  if (out) {
    open_port(out->link).out.insert(channels(*out).lowest());
  }
  converters_ += wanted.converts() ? 1 : 0;
  return true;
}

void Spectrum::give_back(const CrossConnect& taken) {
  if (taken.in) {
    open_port(taken.in->link).in.erase(channels(*taken.in).lowest());
  }
  if (taken.out) {
    open_port(taken.out->link).out.erase(channels(*taken.out).lowest());
  }
  converters_ -= taken.converts() ? 1 : 0;
}

std::string Spectrum::refusal(const CrossConnect& wanted) const {
  const auto& [in, out] = wanted;
  const bool in_taken = in && !is_free(*in, free_in(in->link));
  if (in_taken || (out && !is_free(*out, free_out(out->link)))) {
    const Beam beam = in_taken ? *in : *out;
    return fmt::format("{} is not free on the link {}", wavelength_text(beam.wavelength), raw(beam.link));
  }
  return fmt::format("all {} converters of the switch are in use", converters_);
}

}  // namespace gmpls
