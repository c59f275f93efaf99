#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "daemon/ctl/command.h"
#include "lib/network/network.h"

namespace gmpls::ctl {

/// A limit that takes several values in turn.
struct Sweep {
  /// "capacity", whose values are bit/s, or "label_factor". Empty if nothing is swept.
  std::string key;
  /// In rising order. With no sweep there is one dummy value, so that a loop over them runs once.
  std::vector<double> values{0};

  void apply(double value, Network& network) const;
  Json json(double value) const;
};

Options sweep_options();
Sweep read_sweep(const Arguments& arguments);

}  // namespace gmpls::ctl
