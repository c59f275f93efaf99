#include "daemon/ctl/command.h"

#include <algorithm>
#include <ostream>
#include <stdexcept>

#include <fmt/format.h>

#include "daemon/ctl/text_table.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {

Options operator+(Options left, const Options& right) {
  for (const Option& option : right) {
    if (std::ranges::find(left, option.name, &Option::name) == left.end()) {
      left.push_back(option);
    }
  }
  return left;
}

const std::string& Arguments::operator[](std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) {
    throw InputError(fmt::format("{} is required", name));
  }
  return found->second;
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  return parse(name, [](std::string_view typed) { return std::string(typed); });
}

std::optional<std::int64_t> Arguments::integer(std::string_view name, std::int64_t least, std::int64_t most) const {
  return parse(name, [&](std::string_view typed) { return parse_integer(typed, least, most); });
}

std::optional<double> Arguments::number(std::string_view name, double least, double most) const {
  return parse(name, [&](std::string_view typed) {
    const double value = parse_number(typed);
    if (value < least || value > most) {
      throw InputError(fmt::format("'{}' is not a number from {} to {}", typed, least, most));
    }
    return value;
  });
}

std::optional<Rate> Arguments::rate(std::string_view name) const {
  return parse(name, [](std::string_view typed) { return parse_rate(typed); });
}

std::optional<std::string> Arguments::choice(std::string_view name, const std::vector<std::string>& choices) const {
  return parse(name, [&](std::string_view typed) {
    if (std::ranges::find(choices, typed) == choices.end()) {
      throw InputError(fmt::format("'{}' is not one of {}", typed, fmt::join(choices, ", ")));
    }
    return std::string(typed);
  });
}

std::vector<std::string> Arguments::list(std::string_view name) const {
  std::vector<std::string> items;
  if (const auto typed = text(name)) {
    for (std::size_t start = 0; start <= typed->size();) {
      const std::size_t end = std::min(typed->find(',', start), typed->size());
      items.emplace_back(trim(std::string_view(*typed).substr(start, end - start)));
      start = end + 1;
    }
  }
  return items;
}

void Console::warn(std::string_view message) { err_ << "warning: " + printable(message) + '\n' << std::flush; }

void Console::progress(std::string_view message) { err_ << printable(message) + '\n' << std::flush; }

void Console::add_row(Output& output, const char* list, const JsonFields& row) const {
  if (json_) {
    output.lists.add(list, row);
  } else {
    output.long_tables.at(list)->add_fields(row);
  }
}

void Console::emit(const Output& output) {
  if (!output.document.empty()) {
    for (const std::string& piece : output.document) {
      out_ << piece;
    }
    out_ << '\n';
  } else if (json_ && !output.data.is_null()) {
    output.lists.write(output.data, [this](std::string_view text) { out_ << text; });
    out_ << '\n';
  } else if (!output.data.is_null()) {
    out_ << render(output);
  }
  if (!out_.flush()) {
    throw std::runtime_error("cannot write to standard output");
  }
}

}  // namespace gmpls::ctl
