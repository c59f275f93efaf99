// Graphviz's DOT, through its own parser. That keeps its state in globals, so only one file may be read at a time.
#include <algorithm>
#include <cstring>
#include <memory>

#include <fmt/core.h>
#include <graphviz/cgraph.h>

#include "lib/formats/attributes.h"
#include "lib/formats/escape.h"
#include "lib/formats/limits.h"

// Graphviz exports this but does not declare it. Nothing else resets its lexer after a file that ends inside a string
// or a comment.
extern "C" int aaglex_destroy();

namespace gmpls {
namespace {

using DotGraph = std::unique_ptr<Agraph_t, decltype(&agclose)>;

std::string& parser_messages() {
  static std::string messages;
  return messages;
}

/// Throws InputError.
DotGraph parse_dot(std::string_view text) {
  // A graph keeps a pointer to these.
  static Agiodisc_t input{[](void* channel, char* buffer, int size) {
                            auto& rest = *static_cast<std::string_view*>(channel);
                            const std::size_t count = rest.copy(buffer, size);
                            rest.remove_prefix(count);
                            return static_cast<int>(count);
                          },
                          AgIoDisc.putstr, AgIoDisc.flush};
  static Agdisc_t discipline{&AgMemDisc, &AgIdDisc, &input};
  std::string& messages = parser_messages();
  messages.clear();
  agseterrf([](char* message) {  // NOLINT(readability-non-const-parameter)
    parser_messages() += message;
    return 0;
  });
  aaglex_destroy();
  agsetfile(nullptr);
  DotGraph graph(agread(&text, &discipline), &agclose);
  const DotGraph second(graph ? agread(&text, &discipline) : nullptr, &agclose);
  if (second) {
    throw InputError("the file holds a second graph, and may hold only one");
  }
  // A warning counts as an error, since it means that Graphviz guessed how to split some text, such as 10G without
  // quotes.
  if (!graph || !messages.empty()) {
    const std::string_view first = std::string_view(messages).substr(0, messages.find('\n'));
    throw InputError(fmt::format("this is not valid DOT: {}", trim(first.substr(first.find(':') + 1))));
  }
  return graph;
}

/// With entities and the escapes of a label replaced.
std::string plain_text(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool escape = text[at] == '\\' && at + 1 < text.size() && std::strchr("\\nlr", text[at + 1]) != nullptr;
    at += escape ? 1 : 0;
    plain += escape && text[at] != '\\' ? ' ' : text[at];
  }
  return without_entities(plain);
}

Attributes dot_attributes(const Source& source, Agraph_t* graph, int kind, void* object) {
  Attributes attributes;
  for (Agsym_t* key = agnxtattr(graph, kind, nullptr); key != nullptr; key = agnxtattr(graph, kind, key)) {
    // "\N" stands for the node's own name.
    if (const std::string_view value = agxget(object, key); value != "\\N") {
      attributes.push_back({key->name, plain_text(value)});
    }
    source.check_limit(0, attributes.size(), limits::attributes, "attributes");
  }
  return attributes;
}

std::string_view value_at(const Attributes& attributes, std::string_view key) {
  const auto found = std::ranges::find(attributes, key, &Attribute::key);
  return found == attributes.end() ? "" : trim(found->value);
}

/// A drawing shows a link's rate, length or delay as its label.
void take_label(Attributes& attributes) {
  const auto label = std::ranges::find(attributes, "label", &Attribute::key);
  const std::string_view text = value_at(attributes, "label");
  const std::size_t end = text.find_first_not_of("0123456789.");
  if (end == 0 || end == std::string_view::npos || text.find('B', end) != std::string_view::npos) {
    return;
  }
  const std::string unit = lower_case(trim(text.substr(end)));
  const std::string key = unit == "km" ? "length" : unit == "ms" ? "delay" : "capacity";
  if ((key == "capacity" && (unit.find("byte") != std::string::npos || !rate_unit(unit))) ||
      !value_at(attributes, key).empty()) {
    return;
  }
  label->key = key;
}

}  // namespace

bool is_dot(const Source& source) {
  std::string_view rest = trim(source.text());
  while (rest.starts_with("//") || rest.starts_with('#') || rest.starts_with("/*")) {
    const std::string_view close = rest.starts_with("/*") ? "*/" : "\n";
    rest = trim(rest.substr(std::min(rest.find(close), rest.size() - close.size()) + close.size()));
  }
  const auto take_word = [&] {
    const std::size_t end = rest.find_first_of(" \t\n{\"");
    std::string word = lower_case(rest.substr(0, std::min<std::size_t>(end, 16)));
    rest = trim(rest.substr(std::min(end, rest.size())));
    return word;
  };
  std::string word = take_word();
  word = word == "strict" ? take_word() : word;
  if (word != "graph" && word != "digraph") {
    return false;
  }
  // GML opens with "graph [", and a list of links may have a node called graph.
  if (!rest.starts_with('"') && !rest.starts_with('{')) {
    take_word();
  }
  return rest.starts_with('"') || rest.starts_with('{');
}

void read_dot(Reading& reading) {
  const Source& source = reading.source;
  const DotGraph parsed = source.at(0, [&] { return parse_dot(source.text()); });
  Agraph_t* const dot = parsed.get();
  AttributedGraph graph(reading);
  Attributes own = dot_attributes(source, dot, AGRAPH, dot);
  // Graphviz calls a graph that has no name "%1".
  if (const std::string name = agnameof(dot); !name.starts_with('%')) {
    std::erase_if(own, [](const Attribute& attribute) { return attribute.key == "label" || attribute.key == "name"; });
    own.push_back({"name", plain_text(name)});
  }
  graph.describe(std::move(own));
  std::vector<Agedge_t*> edges;
  for (Agnode_t* node = agfstnode(dot); node != nullptr; node = agnxtnode(dot, node)) {
    graph.add_node(0, agnameof(node), dot_attributes(source, dot, AGNODE, node));
    for (Agedge_t* edge = agfstout(dot, node); edge != nullptr; edge = agnxtout(dot, edge)) {
      edges.push_back(edge);
    }
  }
  std::ranges::sort(edges, {}, [](Agedge_t* edge) { return static_cast<std::uint64_t>(AGSEQ(edge)); });
  for (Agedge_t* edge : edges) {
    Attributes attributes = dot_attributes(source, dot, AGEDGE, edge);
    take_label(attributes);
    const std::string_view arrows = value_at(attributes, "dir");
    const bool directed = agisdirected(dot) != 0 && arrows != "both" && arrows != "none";
    graph.add_edge({0, agnameof(agtail(edge)), agnameof(aghead(edge)), directed}, attributes);
  }
  graph.finish();
}

}  // namespace gmpls
