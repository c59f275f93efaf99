#include "tests/fuzz/fuzz.h"

#include <algorithm>
#include <array>
#include <random>
#include <stdexcept>

namespace gmpls::fuzz {
namespace {

using namespace std::string_view_literals;

constexpr std::array awkward_pieces{"\0"sv,       "\0\0\0\0"sv,
                                    "\xff\xff"sv, "\x7f\xff\xff\xff"sv,
                                    "\x80"sv,     "\xef\xbb\xbf"sv,
                                    "\xc2\xa0"sv, "\x1b[2J"sv,
                                    "\r"sv,       "\n"sv,
                                    "\t"sv,       " "sv,
                                    "\""sv,       "'"sv,
                                    ","sv,        ";"sv,
                                    "|"sv,        ">"sv,
                                    "<"sv,        "#"sv,
                                    ": "sv,       "["sv,
                                    "]"sv,        "{"sv,
                                    "}"sv,        "("sv,
                                    ")"sv,        "&a "sv,
                                    "*a"sv,       "&#0;"sv,
                                    "&amp;"sv,    "\\"sv,
                                    "\\u0000"sv,  "null"sv,
                                    "nan"sv,      "-1"sv,
                                    "1e999"sv,    "1,000"sv,
                                    "="sv,        "99999999999999999999"sv};

class Mutator {
 public:
  explicit Mutator(std::uint64_t seed) : random_(seed) {}

  std::string mutate(const std::vector<std::string>& pool) {
    std::string input = pool[below(pool.size())];
    for (std::size_t left = 1 + below(1 + below(4)); left > 0; --left) {
      change(input, pool[below(pool.size())]);
    }
    return input;
  }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }

  void change(std::string& input, std::string_view other) {
    const std::size_t at = below(input.size() + 1);
    const std::size_t size = 1 + below(1 + below(32));
    const std::size_t line = at == 0 ? 0 : input.rfind('\n', at - 1) + 1;
    const std::size_t line_size = std::min(input.find('\n', at), input.size()) + 1 - line;
    switch (below(8)) {
      case 0:
        if (at < input.size()) {
          input[at] = static_cast<char>(input[at] ^ (1 << below(8)));
        }
        break;
      case 1:
        input.replace(at, 1, 1, static_cast<char>(random_()));
        break;
      case 2:
        input.erase(at, size);
        break;
      case 3: {
        const std::string_view piece = awkward_pieces[below(awkward_pieces.size())];
        input.replace(at, below(2) * piece.size(), piece);
        break;
      }
      case 4:
        input.insert(at, other.substr(below(other.size() + 1), size));
        break;
      case 5:
        input.erase(line, line_size);
        break;
      case 6:
        input.insert(line, input.substr(line, line_size));
        break;
      default:
        input.resize(at);
    }
  }

  std::mt19937_64 random_;
};

}  // namespace

void require(bool holds, std::string_view what) {
  if (!holds) {
    throw std::logic_error(std::string(what));
  }
}

Outcome run_mutations(const Target& target, std::uint64_t seed, std::size_t count) {
  constexpr std::size_t pool_size = 64;
  std::vector<std::string> pool = target.seeds();
  Mutator mutator(seed);
  Outcome outcome;
  for (std::size_t run = 0; run < count && !outcome.fault; ++run) {
    std::string input = mutator.mutate(pool);
    try {
      const bool accepted = target.run(input);
      ++(accepted ? outcome.accepted : outcome.refused);
      // Accepted inputs lead further from the seeds.
      if (accepted && pool.size() < pool_size) {
        pool.push_back(std::move(input));
      }
    } catch (const std::exception& error) {
      outcome.fault = error.what();
      outcome.faulty_input = input;
    }
  }
  return outcome;
}

}  // namespace gmpls::fuzz
