#include "lib/formats/attributes.h"

#include <algorithm>
#include <initializer_list>
#include <utility>

#include <fmt/core.h>

namespace gmpls {
namespace {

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
  const Attribute* take(std::initializer_list<std::string_view> keys) {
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

  std::optional<std::uint32_t> count(std::string_view key) {
    return parse(take({key}),
                 [](std::string_view text) { return static_cast<std::uint32_t>(parse_integer(text, 0, UINT32_MAX)); });
  }

  std::optional<Rate> rate(const Attribute* attribute, Rate bare_unit) const {
    return parse(attribute,
                 [&](std::string_view text) { return parse_rate(text, DecimalMark::usually_point, bare_unit); });
  }

  void note_unread(std::string_view owner) const {
    for (const auto& [name, attribute] : unread_) {
      if (attribute != nullptr && name != "id" && name != "key") {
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

std::optional<Rate> read_capacity(Lookup& lookup) {
  const Attribute* speed = lookup.take({"linkspeed"});
  const Attribute* units = lookup.take({"linkspeedunits"});
  if (const Attribute* capacity = lookup.take({"capacity", "bandwidth", "bw"})) {
    return lookup.rate(capacity, mbps(1));
  }
  if (const Attribute* exact = lookup.take({"linkspeedraw"})) {
    return lookup.rate(exact, Rate{1});
  }
  const auto unit = lookup.parse(units, [](std::string_view text) { return parse_rate(fmt::format("1{}", text)); });
  return lookup.rate(speed, unit.value_or(mbps(1)));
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
    if (pair.size() == 1) {
      reading_.note_unused("node pos");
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

void AttributedGraph::add_edge(GraphBuilder::Edge ends, const Attributes& attributes) {
  Lookup lookup(reading_, attributes);
  ends.capacity = read_capacity(lookup);
  const auto label = std::ranges::find(attributes, "LinkLabel", &Attribute::key);
  if (!ends.capacity && label != attributes.end()) {
    ends.capacity = labelled_rate(label->value);
    if (ends.capacity && !std::exchange(warned_of_labels_, true)) {
      reading_.source.warn(label->line, fmt::format("link speeds were read from labels such as '{}'", label->value));
    }
  }
  ends.metric = lookup.number(lookup.take({"metric", "weight"})).value_or(1);
  ends.wavelengths = lookup.count("wavelengths");
  ends.max_labels = lookup.count("max_labels");
  lookup.note_unread("link");
  graph_.add_edge(std::move(ends));
}

void AttributedGraph::finish(const Attributes& attributes) {
  reading_.file.network = graph_.build();
  if (const Attribute* name = Lookup(reading_, attributes).take({"label", "name", "network"})) {
    reading_.source.at(name->line, [&] { check_name(name->value); });
    reading_.file.network.name = trim(name->value);
  }
}

const std::string& AttributedGraph::name_of(std::string_view id) const {
  return reading_.file.network.node(graph_.node_with_id(id)).name;
}

}  // namespace gmpls
