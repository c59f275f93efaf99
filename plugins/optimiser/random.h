#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <utility>

namespace gmpls::optimiser {

/// The standard distributions differ between libraries, and a seed must give the same plan everywhere.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) {
    std::seed_seq sequence{seed, seed >> 32U, stream};
    engine_.seed(sequence);
  }

  std::uint32_t bits() { return static_cast<std::uint32_t>(engine_()); }
  std::uint32_t below(std::size_t count) { return static_cast<std::uint32_t>((bits() * count) >> 32U); }
  /// Neither zero nor one.
  double fraction() { return (bits() + 0.5) / 0x1p32; }
  float between(double least, double most) { return static_cast<float>(least + (most - least) * fraction()); }
  bool chance(double probability) { return fraction() < probability; }

  template <typename List>
  auto pick(const List& list) {
    return list[below(list.size())];
  }

  template <typename List>
  void shuffle(List& list) {
    for (std::size_t count = list.size(); count > 1; --count) {
      std::swap(list[count - 1], list[below(count)]);
    }
  }

 private:
  std::mt19937 engine_;
};

}  // namespace gmpls::optimiser
