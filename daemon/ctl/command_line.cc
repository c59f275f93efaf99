// Finds the command, parses its arguments and reports how it went. The only file that includes CLI11.
#include <algorithm>
#include <exception>
#include <new>
#include <ostream>
#include <utility>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include "daemon/ctl/command.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

using Words = std::vector<std::string>;

constexpr int not_done = 1;
constexpr int bad_input = 2;

bool is_below(const Command& command, const Words& path) {
  return command.path.size() > path.size() && std::equal(path.begin(), path.end(), command.path.begin());
}

Words next_words(const std::vector<Command>& commands, const Words& path) {
  Words next;
  for (const Command& command : commands) {
    if (is_below(command, path) && std::ranges::count(next, command.path[path.size()]) == 0) {
      next.push_back(command.path[path.size()]);
    }
  }
  return next;
}

std::string invocation(const Words& path) {
  return fmt::format("gmplsctl{}{}", path.empty() ? "" : " ", fmt::join(path, " "));
}

std::string help_rows(const std::string& title, const Json& rows) {
  const std::string text = table("", {{"", "name"}, {"", "help"}}, {.title = title, .header = false})(rows);
  return text.empty() ? "" : "\n" + text;
}

std::string example_text(const std::string& example) {
  return fmt::format("\nExample:\n  {}\n", CLI::detail::find_and_replace(example, "\n", "\n  "));
}

std::string command_rows(const std::vector<Command>& commands, const Words& path) {
  Json rows = Json::array();
  for (const Command& command : commands) {
    if (is_below(command, path)) {
      rows.push_back({{"name", fmt::format("  {}", fmt::join(command.path, " "))}, {"help", command.summary}});
    }
  }
  return help_rows("Commands:", rows);
}

std::string group_help(const std::vector<Command>& commands, const Words& path) {
  const auto first = std::ranges::find_if(commands, [&](const Command& command) { return is_below(command, path); });
  return fmt::format("Usage: {} COMMAND [ARGUMENTS] [--json]\n{}{}\nEach command has its own --help.\n",
                     invocation(path), command_rows(commands, path),
                     first == commands.end() ? "" : example_text(first->example));
}

std::string command_help(const std::vector<Command>& commands, const Command& command) {
  std::string usage = invocation(command.path);
  Json positionals = Json::array();
  for (const Positional& positional : command.positionals) {
    usage += positional.required ? " " + positional.name : " [" + positional.name + "]";
    positionals.push_back({{"name", "  " + positional.name}, {"help", positional.help}});
  }
  Json options = Json::array();
  for (const Option& option : command.options + Options{{"--json", "", "Print JSON instead of text"}}) {
    const std::string typed = option.value.empty() ? option.name : option.name + " " + option.value;
    usage += option.required ? " " + typed : "";
    const std::string also = option.short_name.empty() ? "" : option.short_name + ", ";
    std::string name = fmt::format("  {}{}", also, typed);
    for (const std::string& help : CLI::detail::split(option.help, '\n')) {
      options.push_back({{"name", std::exchange(name, "")}, {"help", help}});
    }
  }
  return fmt::format("{}\n\nUsage: {} [OPTIONS]\n{}{}{}{}", command.summary, usage,
                     help_rows("Arguments:", positionals), help_rows("Options:", options),
                     command_rows(commands, command.path), example_text(command.example));
}

void refuse_extras(const Command& command, Words extras) {
  std::erase(extras, "--");
  if (extras.empty()) {
    return;
  }
  const auto option = std::ranges::find_if(extras, [](const std::string& word) { return word.starts_with('-'); });
  if (option == extras.end()) {
    throw InputError(
        fmt::format("unexpected argument '{}'; see '{} --help'", extras.front(), invocation(command.path)));
  }
  Words known{"--json", "--help"};
  for (const Option& declared : command.options) {
    known.push_back(declared.name);
  }
  throw InputError(unknown_name("option", option->substr(0, option->find('=')), known));
}

Arguments parse_arguments(const Command& command, Words words) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  std::vector<std::pair<std::string, const CLI::Option*>> declared;
  Words required;
  for (const Positional& positional : command.positionals) {
    // CLI11 allows only some characters in a name, and the frame prints its own help.
    CLI::Option* option = app.add_option(fmt::format("argument{}", declared.size()));
    declared.emplace_back(positional.name,
                          positional.name.ends_with("...") ? option->expected(1, -1)->allow_extra_args() : option);
    required.insert(required.end(), positional.required ? 1 : 0, positional.name);
  }
  for (const Option& option : command.options) {
    const std::string names = option.short_name.empty() ? option.name : option.short_name + "," + option.name;
    declared.emplace_back(option.name,
                          option.value.empty() ? app.add_flag(names)->disable_flag_override() : app.add_option(names));
    required.insert(required.end(), option.required ? 1 : 0, option.name);
  }
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see '{} --help'", error.what(), invocation(command.path)));
  }
  refuse_extras(command, app.remaining());
  std::map<std::string, std::string, std::less<>> values;
  for (const auto& [name, option] : declared) {
    if (option->count() > 0) {
      values[name] =
          name.ends_with("...") ? fmt::to_string(fmt::join(option->results(), ",")) : option->results().back();
    }
  }
  for (const std::string& name : required) {
    if (!values.contains(name)) {
      throw InputError(fmt::format("{} is required; see '{} --help'", name, invocation(command.path)));
    }
  }
  return Arguments(std::move(values));
}

/// Removes a flag that any command takes, unless it comes after "--".
bool take_flag(Words& words, std::string_view flag) {
  const auto end = std::ranges::find(words, "--");
  const auto kept = std::remove(words.begin(), end, flag);
  const bool found = kept != end;
  words.erase(kept, end);
  return found;
}

Output plain_text(const std::string& key, const std::string& text) {
  return {{{key, text}}, {[key](const Json& data) { return data[key].get<std::string>(); }}};
}

Output dispatch(const std::vector<Command>& commands, Words words, Console& console) {
  if (words == Words{"--version"}) {
    return {{{"version", GMPLS_VERSION}},
            {line([](const Json& data) { return "gmplsctl " + as_text(data["version"]); })}};
  }
  bool help = take_flag(words, "--help") || take_flag(words, "-h") || words.empty();
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    help = true;
  }
  Words path;
  while (!words.empty() && std::ranges::count(next_words(commands, path), words.front()) > 0) {
    path.push_back(words.front());
    words.erase(words.begin());
  }
  const auto command = std::ranges::find(commands, path, &Command::path);
  if (command != commands.end()) {
    return help ? plain_text("help", command_help(commands, *command))
                : command->run(parse_arguments(*command, std::move(words)), console);
  }
  if (help && words.empty()) {
    return plain_text("help", group_help(commands, path));
  }
  const Words next = next_words(commands, path);
  if (!words.empty() && nearest_name(words.front(), next)) {
    throw InputError(unknown_name("command", words.front(), next));
  }
  throw InputError(fmt::format("{}'{}' takes one of these commands: {}",
                               words.empty() ? "" : fmt::format("unknown command '{}'; ", words.front()),
                               invocation(path), fmt::join(next, ", ")));
}

}  // namespace

int run_command_line(const std::vector<Command>& commands, Words words, std::ostream& out, std::ostream& err) {
  Console console(out, err, take_flag(words, "--json"));
  const auto fail = [&](const std::string& message, int status) {
    if (console.json()) {
      out << to_json_text({{"error", message}}) << '\n';
    }
    console.progress("gmplsctl: " + message);
    return status;
  };
  try {
    Output output = dispatch(commands, std::move(words), console);
    if (output.failure.empty()) {
      console.emit(output);
      return 0;
    }
    if (!output.data.is_array()) {
      output.data["error"] = output.failure;
    }
    console.emit(output);
    console.progress("gmplsctl: " + output.failure);
    return not_done;
  } catch (const InputError& error) {
    return fail(error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", not_done);
  } catch (const std::exception& error) {
    return fail(error.what(), not_done);
  }
}

}  // namespace gmpls::ctl
