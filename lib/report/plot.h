// Plots as SVG that stands alone or inside a Page. Every text is raw, and is escaped here.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gmpls {

struct Point {
  double x = 0;
  double y = 0;
  /// An error bar, if both are set.
  std::optional<double> low;
  std::optional<double> high;
};

struct Series {
  std::string name;
  /// In order of x. Those that a logarithmic axis cannot show are left out.
  std::vector<Point> points;
};

struct Plot {
  std::string title;
  std::string x_title;
  std::string y_title;
  /// A series has the same colour in every plot in which it has the same position.
  std::vector<Series> series;
  /// For a bar plot, in which a point's x is a position in this list.
  std::vector<std::string> categories;
  bool log_x = false;
  bool log_y = false;
};

/// A line with markers for each series.
std::string line_plot(const Plot& plot);

/// In each category, a bar for each series. With no categories, a named bar for each series' first point.
std::string bar_plot(const Plot& plot);

}  // namespace gmpls
