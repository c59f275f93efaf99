#include "lib/plan/document_writer.h"

#include <ostream>
#include <utility>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "lib/plan/document_rows.h"

namespace gmpls {
namespace {

std::string dumped(const nlohmann::ordered_json& value) {
  return value.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

/// Rows without protection or branches are nearly all of a large document, and are written straight as text. They
/// must stay the same as those of document_rows.h, which serve for the rest.
class DocumentWriter {
 public:
  DocumentWriter(std::ostream& out, const Network& network) : out_(out), network_(network) {
    for (const NodeId node : network.node_ids()) {
      quoted_names_.push_back(dumped(network.node(node).name));
    }
    for (const LinkId link : network.link_ids()) {
      delays_.push_back(network.delay(link).value_or(Extent::endless));
    }
  }

  void write(const nlohmann::ordered_json& document, const Plan& plan, const Tables& tables) {
    std::string_view opening = "{";
    for (const auto& [key, value] : document.get_ref<const nlohmann::ordered_json::object_t&>()) {
      add(std::exchange(opening, ","), dumped(key), ":");
      if (key == "entries") {
        add_list(tables.entries, [&](const Tables::Entry& entry) { add_entry(entry); });
      } else if (key == "lsps") {
        add_list(plan.lsps, [&](const Lsp& lsp) { add_lsp(tables.lsps[&lsp - plan.lsps.data()], lsp); });
      } else {
        add(dumped(value));
      }
    }
    add("}");
    flush();
  }

 private:
  void add_entry(const Tables::Entry& entry) {
    if (!entry.backup.empty()) {
      add(dumped(entry_row(network_, entry)));
      return;
    }
    add(R"({"node":)", quoted_names_[entry.node], R"(,"in_link":)");
    if (entry.key.in_link) {
      add(raw(*entry.key.in_link));
    } else {
      add("null");
    }
    add(R"(,"label":)", raw(entry.key.label), R"(,"deliver":)", entry.action.deliver ? "true" : "false", R"(,"out":)");
    add_outputs(entry.action.out);
    add("}");
  }

  void add_lsp(const Tables::Ingress& ingress, const Lsp& lsp) {
    if (lsp.to.size() > 1 || lsp.protect != Protect::none) {
      add(dumped(planned_lsp_row(network_, ingress, lsp)));
      return;
    }
    add(R"({"name":)", dumped(lsp.name), R"(,"from":)", quoted_names_[lsp.from], R"(,"to":)",
        quoted_names_[lsp.to.front()], R"(,"bandwidth":)", lsp.bandwidth.bps, R"(,"out":)");
    add_outputs(ingress.out);
    add(R"(,"route":[)", quoted_names_[lsp.from]);
    double delay = 0;
    for (const Hop& hop : lsp.hops) {
      text_.push_back(',');
      add(quoted_names_[network_.link(hop.link).to]);
      delay += delays_[hop.link];
    }
    add(R"(],"depths":)");
    add_list(lsp.hops, [&](const Hop& hop) { add(hop.depth); });
    add(R"(,"delay":)", dumped(distance_json(delay)), R"(,"protect":null})");
  }

  void add_outputs(const Outputs& outputs) {
    add_list(outputs, [&](const Output& output) {
      add(R"({"link":)", raw(output.link), R"(,"push":)");
      add_list(output.push, [&](Label label) { add(raw(label)); });
      add("}");
    });
  }

  template <typename Items, typename AddItem>
  void add_list(const Items& items, AddItem add_item) {
    constexpr std::size_t most_held = 1 << 18;
    text_.push_back('[');
    for (const auto& item : items) {
      if (&item != &items.front()) {
        text_.push_back(',');
      }
      add_item(item);
      if (text_.size() > most_held) {
        flush();
      }
    }
    text_.push_back(']');
  }

  template <typename... Parts>
  void add(const Parts&... parts) {
    (add_part(parts), ...);
  }
  void add_part(std::string_view text) { text_.append(text); }
  void add_part(std::int64_t number) {
    constexpr std::int64_t base = 10;
    if (number >= 0 && number < base) {
      text_.push_back(static_cast<char>('0' + number));
    } else {
      const fmt::format_int digits(number);
      text_.append(digits.data(), digits.size());
    }
  }

  void flush() {
    out_ << text_;
    text_.clear();
  }

  std::ostream& out_;
  const Network& network_;
  IdVector<NodeId, std::string> quoted_names_;
  IdVector<LinkId, double> delays_;
  std::string text_;
};

}  // namespace

void write_plan_document(std::ostream& out, const nlohmann::ordered_json& document, const Network& network,
                         const Plan& plan, const Tables& tables) {
  DocumentWriter(out, network).write(document, plan, tables);
}

}  // namespace gmpls
