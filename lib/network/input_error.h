#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gmpls {

/// Something the user gave is wrong. The message names the cause and, where there is one, the place.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The candidate that `name` is most likely a misspelling of, if any is close.
std::optional<std::string> nearest_name(std::string_view name, std::span<const std::string> candidates);

/// "unknown KIND 'NAME'", and the nearest valid name.
std::string unknown_name(std::string_view kind, std::string_view name, std::span<const std::string> candidates);

}  // namespace gmpls
