#include "lib/formats/attributes.h"

#include <algorithm>
#include <initializer_list>
#include <type_traits>
#include <utility>

#include <fmt/core.h>

#include "lib/network/units.h"

namespace gmpls {
namespace {

using Keys = std::initializer_list<std::string_view>;

/// What follows `stem` in a key such as "length_km", "lengthInKm" or "length (km)". Nothing if it is another key.
std::optional<std::string_view> suffix_after(std::string_view key, std::string_view stem) {
  constexpr std::string_view marks = "_- .([])";
  if (key.size() <= stem.size() || lower_case(key.substr(0, stem.size())) != stem) {
    return std::nullopt;
  }
  std::string_view rest = key.substr(stem.size());
  const bool parted =
      marks.find(rest.front()) != std::string_view::npos || (rest.front() >= 'A' && rest.front() <= 'Z');
  if (!parted && !lower_case(rest).starts_with("unit")) {
    return std::nullopt;
  }
  const auto strip = [&] { rest.remove_prefix(std::min(rest.find_first_not_of(marks), rest.size())); };
  strip();
  if (lower_case(rest).starts_with("in")) {
    rest.remove_prefix(2);
    strip();
  }
  return rest.substr(0, rest.find_first_of(")]"));
}

bool is_unit_word(std::string_view word) { return lower_case(word) == "unit" || lower_case(word) == "units"; }

/// A number, with the unit that its key, a field beside it or its graph names.
template <typename Unit>
struct Amount {
  const Attribute* number = nullptr;
  std::optional<Unit> unit;
};

/// Finds attributes whatever their case, and remembers which were asked for.
class Lookup {
 public:
  Lookup(Reading& reading, const Attributes& attributes) : reading_(reading) {
    for (const Attribute& attribute : attributes) {
      const std::string value = lower_case(trim(attribute.value).substr(0, 4));
      // NaN is how data frames write a missing number.
      const bool is_name = attribute.key == "label" || attribute.key == "name";
      if (!value.empty() && (value != "nan" || is_name)) {
        unread_.emplace_back(lower_case(attribute.key), &attribute);
      }
    }
  }

  std::vector<const Attribute*> take_all(std::string_view key) {
    std::vector<const Attribute*> found;
    for (auto& [name, attribute] : unread_) {
      if (attribute != nullptr && name == key) {
        found.push_back(std::exchange(attribute, nullptr));
      }
    }
    return found;
  }

  /// The attribute with the earliest of these keys, which are in lower case.
  const Attribute* take(Keys keys) {
    for (const std::string_view key : keys) {
      const auto found = take_all(key);
      if (found.size() > 1) {
        reading_.source.fail(found[1]->line, fmt::format("the key '{}' is repeated; it is also on line {}",
                                                         found[1]->key, found[0]->line));
      }
      if (!found.empty()) {
        return found.front();
      }
    }
    return nullptr;
  }

  template <typename Read>
  auto parse(const Attribute* attribute, Read&& read) const -> std::optional<decltype(read(std::string_view()))> {
    try {
      return attribute == nullptr ? std::nullopt : std::optional(read(trim(attribute->value)));
    } catch (const InputError& error) {
      reading_.source.fail(attribute->line, fmt::format("{}: {}", attribute->key, error.what()));
    }
  }

  std::optional<double> number(const Attribute* attribute) const {
    return parse(attribute, [](std::string_view text) { return parse_number(text); });
  }

  /// The first attribute whose key is one of these, perhaps with a unit after it.
  template <typename Unit>
  Amount<Unit> take_amount(Keys keys, std::optional<Unit> (*unit_of)(std::string_view), const Attributes& graph_units) {
    Amount<Unit> amount{take(keys)};
    const Attribute* unit_field = nullptr;
    const auto names_the_unit = [&](const Attribute& attribute) {
      return std::ranges::any_of(
          keys, [&](std::string_view key) { return is_unit_word(suffix_after(attribute.key, key).value_or("")); });
    };
    for (auto& [name, attribute] : unread_) {
      if (attribute != nullptr && unit_field == nullptr && names_the_unit(*attribute)) {
        unit_field = std::exchange(attribute, nullptr);
      }
      for (const std::string_view key : keys) {
        const auto suffix =
            attribute != nullptr && amount.number == nullptr ? suffix_after(attribute->key, key) : std::nullopt;
        if (const auto unit =
                suffix ? reading_.source.at(attribute->line, [&] { return unit_of(*suffix); }) : std::nullopt) {
          amount = {std::exchange(attribute, nullptr), unit};
        }
      }
    }
    if (amount.number == nullptr || amount.unit) {
      return amount;
    }
    // A field that is merely called "unit" is for whichever number it suits.
    const auto suits = [&](const Attribute& attribute) {
      const std::string_view value = trim(attribute.value);
      return is_unit_word(attribute.key) && !(value == "m" && std::is_same_v<Unit, Rate>) &&
             reading_.source.at(attribute.line, [&] { return unit_of(value); });
    };
    for (auto& [name, attribute] : unread_) {
      if (attribute != nullptr && unit_field == nullptr && suits(*attribute)) {
        unit_field = std::exchange(attribute, nullptr);
      }
    }
    for (const Attribute& attribute : graph_units) {
      if (unit_field == nullptr && (names_the_unit(attribute) || suits(attribute))) {
        unit_field = &attribute;
      }
    }
    amount.unit = parse(unit_field, [&](std::string_view text) {
      if (const auto unit = unit_of(text)) {
        return *unit;
      }
      throw InputError(fmt::format("unknown unit '{}'", text));
    });
    return amount;
  }

  /// For a field that some files put to another use: a value that makes no sense is left out, with a warning.
  template <typename Read>
  auto parse_or_warn(const Attribute* attribute, Read&& read) const
      -> std::optional<decltype(read(std::string_view()))> {
    try {
      return attribute == nullptr ? std::nullopt : std::optional(read(trim(attribute->value)));
    } catch (const InputError& error) {
      reading_.source.warn(attribute->line, fmt::format("{} was left out: {}", attribute->key, error.what()));
      return std::nullopt;
    }
  }

  std::optional<std::uint32_t> count(std::string_view key) {
    return parse(take({key}),
                 [](std::string_view text) { return static_cast<std::uint32_t>(parse_integer(text, 0, UINT32_MAX)); });
  }

  std::optional<Rate> capacity(const Amount<Rate>& amount) const {
    return parse(amount.number, [&](std::string_view text) {
      return reading_.quantities.capacity(amount.number->line, text, amount.unit);
    });
  }

  void note_unread(std::string_view owner) const {
    for (const auto& [name, attribute] : unread_) {
      if (attribute != nullptr && is_unit_word(name)) {
        reading_.source.warn(
            attribute->line,
            fmt::format("the unit '{}' suits none of this {}'s numbers, and was not used", attribute->value, owner));
      } else if (attribute != nullptr && name != "id" && name != "key") {
        reading_.note_unused(fmt::format("{} {}", owner, attribute->key));
      }
    }
  }

 private:
  Reading& reading_;
  std::vector<std::pair<std::string, const Attribute*>> unread_;
};

/// The line rate of "OC-192c" or "STM64".
std::optional<Rate> sonet_rate(std::string_view text) {
  constexpr std::int64_t oc1 = 51'840'000;
  std::string name = lower_case(text);
  std::erase_if(name, [](char letter) { return letter == '-' || letter == ' '; });
  for (const std::int64_t level : {1, 3, 12, 24, 48, 192, 768}) {
    if (name == fmt::format("oc{}", level) || name == fmt::format("oc{}c", level) ||
        (level % 3 == 0 && name == fmt::format("stm{}", level / 3))) {
      return Rate{level * oc1};
    }
  }
  return std::nullopt;
}

/// The speed in a Topology Zoo label that says nothing else, such as "OC192/STM64".
std::optional<Rate> labelled_rate(std::string_view label) {
  const std::size_t slash = label.find('/');
  const auto rate = sonet_rate(label.substr(0, slash));
  return slash == std::string_view::npos || sonet_rate(label.substr(slash + 1)) == rate ? rate : std::nullopt;
}

std::optional<Rate> read_capacity(Lookup& lookup, const Attributes& units) {
  const Amount speed = lookup.take_amount({"linkspeed"}, rate_unit, units);
  if (const Amount capacity = lookup.take_amount({"capacity", "bandwidth", "bw"}, rate_unit, units);
      capacity.number != nullptr) {
    return lookup.capacity(capacity);
  }
  if (const Attribute* exact = lookup.take({"linkspeedraw"})) {
    return lookup.capacity({exact, Rate{1}});
  }
  return lookup.capacity(speed);
}

/// "4.9,52.4!", as Graphviz writes a position.
std::optional<Position> point_in(std::string_view text) {
  const std::size_t comma = text.find(',');
  text = text.substr(0, text.find('!'));
  const auto x = comma < text.size() ? to_number(text.substr(0, comma), DecimalMark::point) : std::nullopt;
  const auto y = x ? to_number(text.substr(comma + 1), DecimalMark::point) : std::nullopt;
  return y ? std::optional(Position{*x, *y}) : std::nullopt;
}

}  // namespace

void AttributedGraph::add_node(std::size_t line, std::string_view id, const Attributes& attributes) {
  Lookup lookup(reading_, attributes);
  const Attribute* label = lookup.take({"label", "name"});
  Node node{label != nullptr ? label->value : "", lookup.count("max_labels"), lookup.count("converters")};
  auto lon = lookup.number(lookup.take({"longitude", "lon", "lng", "long"}));
  auto lat = lookup.number(lookup.take({"latitude", "lat"}));
  if (!lon && !lat) {
    const auto pair = lookup.take_all("pos");
    lon = lookup.number(pair.size() >= 2 ? pair[0] : lookup.take({"x"}));
    lat = lookup.number(pair.size() >= 2 ? pair[1] : lookup.take({"y"}));
    if (pair.size() == 1 && !lon && !lat) {
      node.position = lookup.parse(pair.front(), point_in).value_or(std::nullopt);
    }
    if (pair.size() == 1 && !node.position && !lon) {
      reading_.note_unused("node pos");
    }
    if (node.position || lon) {
      reading_.coordinates =
          std::max(reading_.coordinates, pair.size() < 2 && lon ? Coordinates::drawing : Coordinates::unspecified);
    }
  }
  if (lon && lat) {
    node.position = {*lon, *lat};
  } else if (lon || lat) {
    reading_.source.warn(line, fmt::format("the node '{}' has only one coordinate, so it has no position", id));
  }
  lookup.note_unread("node");
  graph_.add_node(line, id, std::move(node));
}

void read_link_attributes(Reading& reading, const Attributes& attributes, const Attributes& units,
                          GraphBuilder::Edge& edge) {
  Lookup lookup(reading, attributes);
  edge.capacity = read_capacity(lookup, units);
  edge.metric = lookup.number(lookup.take({"metric", "weight"})).value_or(1);
  edge.wavelengths = lookup.count("wavelengths");
  if (!edge.wavelengths) {
    edge.wavelengths = lookup.parse_or_warn(lookup.take({"slots"}), [](std::string_view text) {
      return static_cast<std::uint32_t>(parse_integer(text, 0, UINT32_MAX));
    });
  }
  edge.max_labels = lookup.count("max_labels");
  const Amount length = lookup.take_amount({"length", "distance", "dist"}, length_unit, units);
  edge.length = lookup.parse_or_warn(
      length.number, [&](std::string_view text) { return reading.quantities.length(text, length.unit); });
  const Amount delay = lookup.take_amount({"delay", "latency"}, delay_unit, units);
  edge.delay = lookup.parse_or_warn(delay.number,
                                    [&](std::string_view text) { return reading.quantities.delay(text, delay.unit); });
  for (const std::string_view key : {"srlgs", "srlg"}) {
    for (const Attribute* listed : lookup.take_all(key)) {
      const auto groups = lookup.parse_or_warn(listed, parse_whole_numbers).value_or(std::vector<std::uint32_t>());
      edge.srlgs.insert(edge.srlgs.end(), groups.begin(), groups.end());
    }
  }
  lookup.note_unread("link");
}

Demand read_demand_attributes(Reading& reading, std::size_t line, const Attributes& attributes) {
  Lookup lookup(reading, attributes);
  const Attribute* name = lookup.take({"name"});
  const Amount rate =
      lookup.take_amount({"bandwidth", "bw", "bitrate", "rate", "demand", "traffic", "volume", "value"}, rate_unit, {});
  if (rate.number == nullptr) {
    reading.source.fail(line, "this demand has no 'bandwidth'");
  }
  const Amount delay = lookup.take_amount({"max_delay", "max_latency"}, delay_unit, {});
  const Attribute* protect = lookup.take({"protect"});
  lookup.note_unread("demand");
  return {.name = name != nullptr ? name->value : "",
          .bandwidth = *lookup.parse(
              rate.number, [&](std::string_view text) { return reading.quantities.traffic(line, text, rate.unit); }),
          .max_delay = lookup.parse(delay.number,
                                    [&](std::string_view text) { return reading.quantities.delay(text, delay.unit); }),
          .protect = lookup.parse(protect, parse_protect)};
}

void AttributedGraph::describe(Attributes attributes) {
  own_ = std::move(attributes);
  for (const Attribute& attribute : own_) {
    const std::string key = lower_case(attribute.key);
    if ((key.ends_with("unit") || key.ends_with("units")) && !trim(attribute.value).empty()) {
      units_.push_back(attribute);
    } else if (key == "multigraph" && (attribute.value == "1" || lower_case(attribute.value) == "true")) {
      graph_.expect_parallel_links();
    }
  }
}

void AttributedGraph::add_edge(GraphBuilder::Edge ends, const Attributes& attributes) {
  read_link_attributes(reading_, attributes, units_, ends);
  const auto label = std::ranges::find(attributes, "LinkLabel", &Attribute::key);
  if (!ends.capacity && label != attributes.end()) {
    ends.capacity = labelled_rate(label->value);
    if (ends.capacity && !std::exchange(warned_of_labels_, true)) {
      reading_.source.warn(label->line, fmt::format("link speeds were read from labels such as '{}'", label->value));
    }
  }
  graph_.add_edge(std::move(ends));
}

void AttributedGraph::finish() {
  reading_.file.network = graph_.build();
  if (const Attribute* name = Lookup(reading_, own_).take({"label", "name", "network"})) {
    reading_.source.at(name->line, [&] { check_name(name->value); });
    reading_.file.network.name = trim(name->value);
  }
}

const std::string& AttributedGraph::name_of(std::string_view id) const {
  return reading_.file.network.node(graph_.node_with_id(id)).name;
}

}  // namespace gmpls
