#include "cli/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "cli/output/standard_output.h"
#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

constexpr const char* kClosingHelp =
    "\nNumbers may be decimal, 0x hexadecimal, or expressions such as 2^255-19.\n"
    "Exit status: 0 for success, 2 for refused input, 1 for any other failure.";

std::string example_lines(const Command& command) {
  std::string lines;
  for (const std::string& example : command.examples)
    lines += "  cmcrt " + command.name + " " + example + "\n";
  return lines;
}

/// deploy/package/man_page.cmake takes the commands from this.
std::string overview(std::span<const CommandGroup> groups) {
  constexpr size_t kNameWidth = 15;
  std::string text =
      "Builds elliptic curves over finite fields by the CM method.\n"
      "Usage: cmcrt COMMAND [OPTIONS]. `cmcrt COMMAND --help` lists those; --version gives the "
      "release.\n";
  for (const auto& [heading, commands] : groups) {
    text += "\n" + heading + ":\n";
    for (const Command& command : commands)
      text += "  " + command.name + std::string(kNameWidth - command.name.size(), ' ') +
              command.summary + "\n";
  }
  return text + "\nExamples:\n" + example_lines(groups.front().commands.front()) + kClosingHelp +
         "\n";
}

void add_command(CLI::App& app, const Command& command, Invocation& invocation) {
  CLI::App* const parser = app.add_subcommand(command.name, command.summary);
  parser->footer("Examples:\n" + example_lines(command) + kClosingHelp);
  parser->callback(
      [&] { invocation.command = &command, invocation.arguments.command = command.name; });
  const Options quiet{
      {"--quiet", "", "Write only errors, and warnings of ignored input, to standard error"}};
  for (const Option& option : command.options + quiet) {
    const auto store = [&invocation, name = option.name](const std::string& value) {
      // The parser leaves the sign of -D=-7 in the value.
      const bool stray_sign = name.size() == 2 && name[0] == '-' && value.starts_with('=');
      invocation.arguments.given[name] = value.substr(stray_sign ? 1 : 0);
    };
    if (option.value_name.empty()) {
      parser->add_flag_callback(
          option.name, [store] { store(""); }, option.help);
    } else {
      parser
          ->add_option_function<std::string>(
              option.name + (option.former_name.empty() ? "" : "," + option.former_name), store,
              option.help)
          ->type_name(option.value_name)
          ->required(option.required)
          ->multi_option_policy(option.repeatable ? CLI::MultiOptionPolicy::Join
                                                  : CLI::MultiOptionPolicy::Throw)
          ->delimiter(option.repeatable ? ';' : '\0');
    }
  }
}

}  // namespace

std::optional<Invocation> parse_command_line(std::span<const CommandGroup> groups, int argc,
                                             const char* const* argv) {
  CLI::App app("", "cmcrt");
  app.set_version_flag("--version", "cmcrt " CMCRT_VERSION);
  app.require_subcommand(0, 1);
  Invocation invocation;
  invocation.arguments.words.assign(argv, argv + argc);
  std::string names;
  for (const CommandGroup& group : groups) {
    for (const Command& command : group.commands) {
      add_command(app, command, invocation);
      names += (names.empty() ? "" : ", ") + command.name;
    }
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& version) {
    write_output(std::string(version.what()) + "\n");
    return std::nullopt;
  } catch (const CLI::CallForHelp&) {
    write_output(app.get_subcommands().empty() ? overview(groups) : app.help());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw InputError(printable(error.what(), 200) + "; see --help");
  }
  if (invocation.command == nullptr) throw InputError("name a command: " + names + "; see --help");
  return invocation;
}

}  // namespace cmcrt
