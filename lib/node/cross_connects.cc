#include "lib/node/cross_connects.h"

#include <algorithm>

namespace gmpls {

CrossConnect& CrossConnects::slot(Beam in) { return made_[in.link][raw(in.wavelength) % max_channels]; }

bool CrossConnects::take(const CrossConnect& wanted) {
  const bool taken = spectrum_.take(wanted);
  if (taken && wanted.in) {
    slot(*wanted.in) = wanted;
  }
  return taken;
}

void CrossConnects::send(const CrossConnect& made) {
  if (made.in) {
    auto& entry = std::get<AddEntry>(changes_.emplace_back(AddEntry{key_of(*made.in), {!made.out}, Sharing::own}));
    if (made.out) {
      entry.action.out.push_back({made.out->link, {made.out->wavelength}});
    }
  }
}

CrossConnects::Hold CrossConnects::connect(const CrossConnect& wanted) {
  if (const auto kept = std::ranges::find(unclaimed_, wanted, &Unclaimed::made); kept != unclaimed_.end()) {
    unclaimed_.erase(kept);
  } else if (take(wanted)) {
    send(wanted);
  } else {
    return {};
  }
  return {*this, wanted};
}

void CrossConnects::disconnect(const CrossConnect& made) {
  spectrum_.give_back(made);
  if (made.in) {
    slot(*made.in) = {};
    changes_.emplace_back(RemoveEntry{key_of(*made.in)});
  }
}

void CrossConnects::inherit(const SwitchChange& item) {
  if (const auto made = cross_connect_of(item); made && take(*made)) {
    const auto* ingress = std::get_if<IngressEntry>(&item);
    unclaimed_.push_back(ingress != nullptr ? Unclaimed{*made, ingress->name, ingress->returning} : Unclaimed{*made});
  }
}

void CrossConnects::sweep() {
  for (const Unclaimed& left : std::exchange(unclaimed_, {})) {
    disconnect(left.made);
  }
}

void CrossConnects::resend() {
  for (const auto& [link, channels] : made_) {
    for (const CrossConnect& made : channels) {
      send(made);
    }
  }
}

}  // namespace gmpls
