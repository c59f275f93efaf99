// The frame of gmplsctl. A command is plain data: its words, its arguments, and a function that returns an Output.
// The frame parses, gives --help and --json, prints, and chooses the exit status: an InputError gives 2, and any
// other exception 1. With --json, standard output holds one JSON document whatever happens.
#pragma once

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "daemon/ctl/output.h"
#include "lib/network/input_error.h"
#include "lib/network/rate.h"

namespace gmpls::ctl {

struct Positional {
  /// Such as "NETWORK".
  std::string name;
  std::string help;
  bool required = true;
};

struct Option {
  /// Such as "--output".
  std::string name;
  /// Such as "FILE". Empty for a flag.
  std::string value;
  std::string help;
  bool required = false;
  /// Such as "-o".
  std::string short_name;
};

/// Joins lists of options: `rules_options() + Options{...}`. Of two with one name, the first is kept.
using Options = std::vector<Option>;
Options operator+(Options left, const Options& right);

/// What the user typed, by the name of the positional ("NETWORK") or option ("--seed").
/// A value of the wrong type throws an InputError that names the option.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::string, std::less<>> values) : values_(std::move(values)) {}

  /// Whether a flag, option or positional was given.
  bool has(std::string_view name) const { return values_.contains(name); }
  /// The value of a required argument.
  const std::string& operator[](std::string_view name) const;

  std::optional<std::string> text(std::string_view name) const;
  std::optional<std::int64_t> integer(std::string_view name, std::int64_t least, std::int64_t most) const;
  std::optional<double> number(std::string_view name, double least, double most) const;
  std::optional<Rate> rate(std::string_view name) const;
  std::optional<std::string> choice(std::string_view name, const std::vector<std::string>& choices) const;
  /// The items of "A,X,B". Empty if it was not given.
  std::vector<std::string> list(std::string_view name) const;

  /// `read(text)`, if it was given.
  template <typename Read>
  auto parse(std::string_view name, Read&& read) const -> std::optional<decltype(read(std::string_view()))> {
    if (!has(name)) {
      return std::nullopt;
    }
    try {
      return std::make_optional(read(std::string_view((*this)[name])));
    } catch (const InputError& error) {
      throw InputError(std::string(name) + ": " + error.what());
    }
  }

 private:
  std::map<std::string, std::string, std::less<>> values_;
};

/// A command's way to the user while it runs. Control characters in messages are escaped.
class Console {
 public:
  Console(std::ostream& out, std::ostream& err, bool json) : out_(out), err_(err), json_(json) {}

  bool json() const { return json_; }
  /// On standard error.
  void warn(std::string_view message);
  void progress(std::string_view message);
  /// Appends a row to a list that Output::add_long_table made. It becomes text at once, and cannot be read again.
  void add_row(Output& output, const char* list, const JsonFields& row) const;
  /// Prints at once, for a command that streams. With --json, each call is one line of JSON.
  /// Throws if standard output is closed or full.
  void emit(const Output& output);

 private:
  std::ostream& out_;
  std::ostream& err_;
  bool json_;
};

struct Command {
  /// Such as {"lsp", "add"}. A path may also be the start of others, so that a noun alone can list.
  std::vector<std::string> path;
  std::string summary;
  /// A whole command line, or several on lines of their own.
  std::string example;
  std::vector<Positional> positionals;
  Options options;
  /// A command that has emitted all it has to say returns an Output with no data.
  std::function<Output(const Arguments&, Console&)> run;
};

/// Runs the command that `words` name (without the program's own name), and returns the exit status.
int run_command_line(const std::vector<Command>& commands, std::vector<std::string> words, std::ostream& out,
                     std::ostream& err);

}  // namespace gmpls::ctl
