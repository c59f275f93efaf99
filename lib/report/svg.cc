#include "lib/report/svg.h"

#include <cmath>

#include <fmt/core.h>

#include "lib/formats/escape.h"
#include "lib/formats/text.h"

namespace gmpls::svg {

std::string figure(std::string_view title, double height, std::string_view body) {
  return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {:.0f}" role="img" aria-label="{}" )"
                     R"(font-family="system-ui, sans-serif" font-size="12" fill="{}">{}{}</svg>)",
                     width, height, markup(title), ink, text(8, 20, title, R"(font-size="14" font-weight="600")"),
                     body);
}

std::string text(double x, double y, std::string_view words, std::string_view attributes) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes, markup(words));
}

std::string with_tooltip(std::string_view element, std::string_view words) {
  return fmt::format("<{}><title>{}</title></{}>\n", element, markup(words), element.substr(0, element.find(' ')));
}

double text_width(std::string_view words) { return 7 * static_cast<double>(display_width(printable(words))); }

std::string shortened(std::string_view words, std::size_t most) {
  std::string_view rest = words;
  for (std::size_t taken = 0; taken < most && !rest.empty(); ++taken) {
    take_character(rest);
  }
  return std::string(words.substr(0, words.size() - rest.size())) + (rest.empty() ? "" : "…");
}

std::string number(double value) {
  return std::abs(value) >= 1e3 && std::abs(value) < 1e9 ? fmt::format("{:.0f}", value) : fmt::format("{:.4g}", value);
}

}  // namespace gmpls::svg
