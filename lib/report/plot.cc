#include "lib/report/plot.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "lib/report/svg.h"

namespace gmpls {
namespace {

constexpr double left = 66;
constexpr double right = svg::width - 20;
constexpr double top = 38;
constexpr double bottom = 270;
constexpr std::string_view centred = R"(text-anchor="middle")";
constexpr std::string_view ending = R"(text-anchor="end")";

/// The first seven are Okabe and Ito's, which stay apart under colour blindness.
std::string_view colour(std::size_t series) {
  constexpr std::array colours{"#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9",
                               "#000000", "#8c6d31", "#7b4fb5", "#999999", "#b5bd00"};
  return colours[series % colours.size()];
}

/// Shapes tell apart the lines that lie on each other.
std::string marker(std::size_t series, double x, double y) {
  constexpr std::array shapes{"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3.5-3.5h7v7h-7z", "m0-5l4.5 8h-9z",
                              "m0-5l5 5-5 5-5-5z"};
  return fmt::format(R"(path d="M{:.1f} {:.1f}{}" fill="#fff" fill-opacity=".3" stroke="{}" stroke-width="1.5")", x, y,
                     shapes[series % shapes.size()], colour(series));
}

std::string rule(double x1, double y1, double x2, double y2, std::string_view stroke) {
  return fmt::format("<path d=\"M{:.1f} {:.1f}L{:.1f} {:.1f}\" stroke=\"{}\"/>\n", x1, y1, x2, y2, stroke);
}

bool can_show(double value, bool logarithmic) { return std::isfinite(value) && (!logarithmic || value > 0); }

/// Maps values to places from `start` to `end`, between round numbers.
class Axis {
 public:
  Axis(std::vector<double> values, bool logarithmic, double start, double end)
      : logarithmic_(logarithmic), start_(start), end_(end) {
    std::erase_if(values, [&](double value) { return !can_show(value, logarithmic); });
    const auto [least, most] = values.empty() ? std::ranges::minmax({1.0, 1.0}) : std::ranges::minmax(values);
    const double span = scaled(most) > scaled(least) ? scaled(most) - scaled(least) : 1;
    const bool whole = std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
    constexpr double wanted_steps = 6;
    const double decade = std::pow(10, std::floor(std::log10(span / wanted_steps)));
    for (const double factor : {10, 5, 2, 1}) {
      step_ = factor * decade * wanted_steps >= span ? factor * decade : step_;
    }
    step_ = logarithmic || whole ? std::max(step_, 1.0) : step_;
    first_ = std::floor(scaled(least) / step_);
    steps_ = std::max(std::ceil(scaled(most) / step_ - 1e-9) - first_, 1.0);
  }

  double place(double value) const {
    const double part = can_show(value, logarithmic_) ? (scaled(value) / step_ - first_) / steps_ : 0;
    return start_ + std::clamp(part, 0.0, 1.0) * (end_ - start_);
  }

  std::vector<double> ticks() const {
    std::vector<double> values;
    for (int tick = 0; tick <= steps_; ++tick) {
      const double value = (first_ + tick) * step_;
      values.push_back(logarithmic_ ? std::pow(10, value) : value);
      if (logarithmic_ && steps_ * step_ <= 3 && tick < steps_) {
        values.insert(values.end(), {2 * values.back(), 5 * values.back()});
      }
    }
    return values;
  }

 private:
  double scaled(double value) const { return logarithmic_ ? std::log10(value) : value; }

  bool logarithmic_;
  double start_;
  double end_;
  double step_ = 1;
  double first_ = 0;
  double steps_ = 1;
};

/// A linear axis of values starts at zero, so that lengths compare.
Axis value_axis(const Plot& plot, double start, double end) {
  std::vector<double> values{0};
  for (const Series& series : plot.series) {
    for (const Point& point : series.points) {
      values.insert(values.end(), {point.y, point.low.value_or(point.y), point.high.value_or(point.y)});
    }
  }
  return {values, plot.log_y, start, end};
}

std::string frame(const Plot& plot, const Axis& y) {
  std::string body;
  for (const double tick : y.ticks()) {
    body += rule(left, y.place(tick), right, y.place(tick), svg::faint);
    body += svg::text(left - 6, y.place(tick) + 4, svg::number(tick), ending);
  }
  body +=
      rule(left, bottom, right, bottom, svg::ink) + svg::text((left + right) / 2, bottom + 36, plot.x_title, centred);
  return body +
         svg::text(-(top + bottom) / 2, 15, plot.y_title, R"svg(text-anchor="middle" transform="rotate(-90)")svg");
}

std::string error_bar(const Point& point, double x, const Axis& y, std::string_view stroke) {
  return point.low && point.high ? rule(x, y.place(*point.low), x, y.place(*point.high), stroke) : "";
}

std::string with_legend(const Plot& plot, std::string body, bool markers) {
  double x = left;
  double y = bottom + 58;
  for (std::size_t index = 0; index < plot.series.size(); ++index) {
    const std::string name = svg::shortened(plot.series[index].name, 40);
    if (x + 14 + svg::text_width(name) > svg::width) {
      x = left;
      y += 18;
    }
    body += markers ? fmt::format("<{}/>", marker(index, x + 4, y - 4))
                    : fmt::format(R"(<rect x="{}" y="{}" width="9" height="9" fill="{}"/>)", x, y - 9, colour(index));
    body += svg::text(x + 14, y, name);
    x += 26 + svg::text_width(name);
  }
  return svg::figure(plot.title, y + 12, body);
}

std::string named_bars(const Plot& plot) {
  constexpr double row = 24;
  constexpr std::size_t longest_name = 24;
  double start = 0;
  for (const Series& series : plot.series) {
    start = std::max(start, svg::text_width(svg::shortened(series.name, longest_name)) + 16);
  }
  const Axis axis = value_axis(plot, start, right - 40);
  std::string body;
  double y = top;
  for (std::size_t index = 0; index < plot.series.size(); ++index, y += row) {
    const Series& series = plot.series[index];
    body += svg::text(start - 8, y + 13, svg::shortened(series.name, longest_name), ending);
    const double end = series.points.empty() ? start : axis.place(series.points.front().y);
    body += fmt::format(R"(<rect x="{}" y="{}" width="{:.1f}" height="17" fill="{}"/>)", start, y, end - start,
                        colour(index));
    body += svg::text(end + 5, y + 13, series.points.empty() ? "-" : svg::number(series.points.front().y));
  }
  body += rule(start, top - 3, start, y - 4, svg::ink) + svg::text(start, y + 13, plot.y_title);
  return svg::figure(plot.title, y + 24, body);
}

}  // namespace

std::string line_plot(const Plot& plot) {
  std::vector<double> xs;
  for (const Series& series : plot.series) {
    for (const Point& point : series.points) {
      xs.push_back(point.x);
    }
  }
  const Axis x(xs, plot.log_x, left, right);
  const Axis y = value_axis(plot, bottom, top);
  std::string body = frame(plot, y);
  for (const double tick : x.ticks()) {
    body += rule(x.place(tick), bottom, x.place(tick), bottom + 4, svg::ink);
    body += svg::text(x.place(tick), bottom + 18, svg::number(tick), centred);
  }
  for (std::size_t index = 0; index < plot.series.size(); ++index) {
    const Series& series = plot.series[index];
    std::string line;
    std::string marks;
    for (const Point& point : series.points) {
      if (can_show(point.x, plot.log_x) && can_show(point.y, plot.log_y)) {
        line += fmt::format("{:.1f},{:.1f} ", x.place(point.x), y.place(point.y));
        marks += error_bar(point, x.place(point.x), y, colour(index));
        marks +=
            svg::with_tooltip(marker(index, x.place(point.x), y.place(point.y)),
                              fmt::format("{}: {} at {}", series.name, svg::number(point.y), svg::number(point.x)));
      }
    }
    body += fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="1.5"/>{})", line, colour(index),
                        marks);
  }
  return with_legend(plot, body, true);
}

std::string bar_plot(const Plot& plot) {
  if (plot.categories.empty()) {
    return named_bars(plot);
  }
  const Axis y = value_axis(plot, bottom, top);
  std::string body = frame(plot, y);
  const auto count = static_cast<double>(plot.categories.size());
  const double slot = (right - left) / count;
  double free_from = 0;
  for (double x = left + slot / 2; const std::string& category : plot.categories) {
    if (const double half = svg::text_width(category) / 2; x - half >= free_from) {
      body += svg::text(x, bottom + 18, category, centred);
      free_from = x + half + 4;
    }
    x += slot;
  }
  const double bar = 0.8 * slot / static_cast<double>(std::max<std::size_t>(plot.series.size(), 1));
  for (std::size_t index = 0; index < plot.series.size(); ++index) {
    for (const Point& point : plot.series[index].points) {
      if (std::isnan(point.x) || point.x < 0 || point.x >= count || !can_show(point.y, plot.log_y)) {
        continue;
      }
      const double x = left + (point.x + 0.1) * slot + static_cast<double>(index) * bar;
      const auto [high, low] = std::ranges::minmax({y.place(point.y), y.place(0)});
      body += svg::with_tooltip(fmt::format(R"(rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}")", x,
                                            high, bar, low - high, colour(index)),
                                fmt::format("{}: {} at {}", plot.series[index].name, svg::number(point.y),
                                            plot.categories[static_cast<std::size_t>(point.x)]));
      body += error_bar(point, x + bar / 2, y, svg::ink);
    }
  }
  return with_legend(plot, body, false);
}

}  // namespace gmpls
