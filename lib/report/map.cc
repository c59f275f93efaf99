#include "lib/report/map.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "lib/report/svg.h"

namespace gmpls {
namespace {

constexpr double margin = 44;
constexpr double tallest = 380;
constexpr std::string_view link_colour = "#5b8db8";
constexpr std::string_view route_colour = "#d1461f";

struct Box {
  double left;
  double top;
  double right;
  double bottom;

  bool meets(const Box& other) const {
    return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
  }
};

double part_of(double value, double scale) { return scale > 0 ? std::clamp(value / scale, 0.0, 1.0) : 0; }

double link_width(double part) { return 1 + 6 * part; }

/// From pale yellow to dark red.
std::string shade(double part) {
  const auto mix = [&](double pale, double dark) { return std::lround(std::lerp(pale, dark, std::sqrt(part))); };
  return fmt::format("#{:02x}{:02x}{:02x}", mix(255, 190), mix(245, 30), mix(200, 20));
}

class Map {
 public:
  Map(const Network& network, const Layout& layout, const MapValues& values) : network_(network), values_(values) {
    Box bounds{layout.front().lon, layout.front().lat, layout.front().lon, layout.front().lat};
    for (const Position place : layout) {
      bounds = {std::min(bounds.left, place.lon), std::max(bounds.top, place.lat), std::max(bounds.right, place.lon),
                std::min(bounds.bottom, place.lat)};
    }
    const double per_pixel = std::max(
        {(bounds.right - bounds.left) / (svg::width - 2 * margin), (bounds.top - bounds.bottom) / tallest, 1e-12});
    for (const Position place : layout) {
      pixels_.push_back({svg::width / 2 + (place.lon - (bounds.left + bounds.right) / 2) / per_pixel,
                         margin + 6 + (bounds.top - place.lat) / per_pixel});
    }
    legend_line_ = 2 * margin + 6 + (bounds.top - bounds.bottom) / per_pixel;
    for (const double value : values.node_values) {
      node_scale_ = std::max(node_scale_, value);
    }
    for (const double value : values.link_values) {
      link_scale_ = std::max(link_scale_, value);
    }
  }

  std::string draw() const {
    std::vector<NodeId> nodes;
    for (const NodeId id : network_.node_ids()) {
      nodes.push_back(id);
    }
    std::ranges::sort(nodes, {}, [&](NodeId id) { return std::pair(-node_value(id), id); });
    std::string body = links();
    for (const NodeId id : nodes) {
      const std::string value = fmt::format(": {} {}", svg::number(node_value(id)), values_.node_title);
      body += svg::with_tooltip(circle(pixels_[id].x, pixels_[id].y, node_value(id)),
                                network_.node(id).name + (values_.node_values.empty() ? "" : value));
    }
    return svg::figure(values_.title, legend_line_ + 16, body + names(nodes) + routes() + legend());
  }

 private:
  struct Pixel {
    double x;
    double y;
  };

  double node_value(NodeId id) const { return values_.node_values.empty() ? 0 : values_.node_values[id]; }
  double link_value(LinkId id) const { return values_.link_values.empty() ? 0 : values_.link_values[id]; }

  double radius(double value) const {
    const double size = network_.node_count() > 100 ? 0.5 : 1;
    return size * (3 + 9 * std::sqrt(part_of(value, node_scale_)));
  }

  std::string circle(double x, double y, double value) const {
    return fmt::format(R"(circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}" fill="{}" stroke="#444" stroke-width=".7")", x, y,
                       radius(value), value > 0 ? shade(part_of(value, node_scale_)) : "#fff");
  }

  std::string links() const {
    std::string body;
    std::map<std::pair<NodeId, NodeId>, int> drawn;
    for (const LinkId id : network_.link_ids()) {
      const Link& link = network_.link(id);
      if (link.to < link.from) {
        continue;
      }
      const Pixel from = pixels_[link.from];
      const Pixel to = pixels_[link.to];
      // Parallel links bow to either side in turn.
      const int earlier = drawn[{link.from, link.to}]++;
      const double spacing = 10 / std::max(std::hypot(to.x - from.x, to.y - from.y), 100.0);
      const double bow = (earlier % 2 == 0 ? -spacing : spacing) * std::sqrt(earlier + earlier % 2);
      const double value = std::max(link_value(id), link_value(opposite(id)));
      const bool idle = !values_.link_values.empty() && value <= 0;
      body += svg::with_tooltip(
          fmt::format(R"(path d="M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}" fill="none" stroke="{}" )"
                      R"(stroke-width="{:.1f}"{})",
                      from.x, from.y, (from.x + to.x) / 2 + bow * (to.y - from.y),
                      (from.y + to.y) / 2 - bow * (to.x - from.x), to.x, to.y, idle ? "#bbb" : link_colour,
                      link_width(part_of(value, link_scale_)), idle ? R"( stroke-dasharray="3 3")" : ""),
          values_.link_values.empty()
              ? network_.describe(id)
              : fmt::format("{}: {} {}, and {} back", network_.describe(id), svg::number(link_value(id)),
                            values_.link_title, svg::number(link_value(opposite(id)))));
    }
    return body;
  }

  std::string routes() const {
    std::string body;
    for (std::size_t number = 0; const MapRoute& route : values_.routes) {
      const Pixel start = pixels_[network_.link(route.hops.front().link).from];
      std::string line = fmt::format("M{:.0f} {:.0f}", start.x, start.y);
      std::string depths;
      for (const Hop& hop : route.hops) {
        const Pixel from = pixels_[network_.link(hop.link).from];
        const Pixel to = pixels_[network_.link(hop.link).to];
        line += fmt::format("L{:.0f} {:.0f}", to.x, to.y);
        depths += svg::text((from.x + to.x) / 2, (from.y + to.y) / 2 + 4, std::to_string(hop.depth));
      }
      body +=
          fmt::format(R"(<g id="route-{0}" class="route{1}"><path d="{2}" fill="none" stroke="{3}" stroke-width="3"/>)"
                      R"(<circle cx="{4:.0f}" cy="{5:.0f}" r="5" fill="{3}"/><g text-anchor="middle" stroke="#fff" )"
                      R"(stroke-width="4" paint-order="stroke">{6}</g>{7}</g>)",
                      number, number == values_.first_shown ? " first" : "", line, route_colour, start.x, start.y,
                      depths, svg::text(16, legend_line_, svg::shortened(route.name, 60)));
      ++number;
    }
    return body;
  }

  /// Writes each node's name beside it, if there is room. Earlier nodes get the room first.
  std::string names(const std::vector<NodeId>& nodes) const {
    constexpr std::size_t most_tried = 80;
    std::vector<Box> taken;
    for (const NodeId id : nodes) {
      const double size = radius(node_value(id)) * 0.8;
      taken.push_back({pixels_[id].x - size, pixels_[id].y - size, pixels_[id].x + size, pixels_[id].y + size});
    }
    std::string body;
    for (const NodeId id : std::span(nodes).first(std::min(nodes.size(), most_tried))) {
      const std::string name = svg::shortened(network_.node(id).name, 16);
      const double half = 0.42 * svg::text_width(name);
      const double gap = radius(node_value(id)) + 2;
      for (const Pixel shift : {Pixel{gap + half, 0}, {-gap - half, 0}, {0, -gap - 5}, {0, gap + 5}}) {
        const Pixel middle{pixels_[id].x + shift.x, pixels_[id].y + shift.y};
        const Box box{middle.x - half, middle.y - 5, middle.x + half, middle.y + 5};
        if (box.left > 0 && box.right < svg::width &&
            std::ranges::none_of(taken, [&](const Box& other) { return box.meets(other); })) {
          taken.push_back(box);
          body += svg::text(middle.x, middle.y + 3.5, name);
          break;
        }
      }
    }
    return R"(<g font-size="10" text-anchor="middle" stroke="#fff" stroke-width="2.5" paint-order="stroke" )"
           R"(pointer-events="none">)" +
           body + "</g>";
  }

  std::string legend() const {
    std::string body;
    if (node_scale_ > 0) {
      body += fmt::format("<{}/>", circle(22, legend_line_ - 4, node_scale_));
      body += svg::text(40, legend_line_, fmt::format("{} {}", svg::number(node_scale_), values_.node_title));
    }
    if (link_scale_ > 0) {
      body += fmt::format(R"(<path d="M200 {:.1f}h30" stroke="{}" stroke-width="{}"/>)", legend_line_ - 4, link_colour,
                          link_width(1));
      body += svg::text(238, legend_line_,
                        fmt::format("{} {}; dashed: none", svg::number(link_scale_), values_.link_title));
    }
    return body;
  }

  const Network& network_;
  const MapValues& values_;
  IdVector<NodeId, Pixel> pixels_;
  double legend_line_ = 0;
  double node_scale_ = values_.node_scale;
  double link_scale_ = values_.link_scale;
};

}  // namespace

std::string network_map(const Network& network, const Layout& layout, const MapValues& values) {
  return layout.empty() ? svg::figure(values.title, margin, "") : Map(network, layout, values).draw();
}

}  // namespace gmpls
