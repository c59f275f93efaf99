// What plots and maps share.
#pragma once

#include <string>
#include <string_view>

namespace gmpls::svg {

inline constexpr double width = 560;
inline constexpr std::string_view ink = "#222";
inline constexpr std::string_view faint = "#ddd";

/// A whole figure, with its title at the top.
std::string figure(std::string_view title, double height, std::string_view body);

/// `attributes` are markup, such as `text-anchor="end"`.
std::string text(double x, double y, std::string_view words, std::string_view attributes = {});

/// An element such as `circle r="3"`, with words that show under the pointer.
std::string with_tooltip(std::string_view element, std::string_view words);

/// A little more than words take at the usual size.
double text_width(std::string_view words);

/// Cut to about that many characters.
std::string shortened(std::string_view words, std::size_t most);

/// With four significant digits, or whole.
std::string number(double value);

}  // namespace gmpls::svg
