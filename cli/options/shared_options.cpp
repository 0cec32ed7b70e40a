#include "cli/options/shared_options.h"

#include <algorithm>

#include "cli/output/log.h"
#include "cli/process/processors.h"
#include "common/error.h"
#include "common/input/message_text.h"
#include "common/input/number.h"

namespace cmcrt {
namespace {

constexpr unsigned kMaxThreads = 4096;

std::string format_names(Format last) {
  std::string names = kFormatNames[0];
  for (size_t i = 1; i <= static_cast<size_t>(last); ++i)
    names.append(", ").append(kFormatNames[i]);
  return names;
}

}  // namespace

Options request_options() {
  return {
      {"-D", "D", "The discriminant: negative, 0 or 1 mod 4, with |D| <= 10^17"},
      {"-q", "Q", "The field size: a prime above 3, of up to 65,536 bits"},
      {"--trace", "T", "The trace of Frobenius (default: the least T > 0)"},
      {"--order", "N", "The number of points; with this or --trace, D may be left out"},
      {"--algorithm", "1|2", "Sutherland's Algorithm 1 or 2 (default: 2)"},
      {"--invariant", "NAME", "j, weber, or a level such as t71 (default: the cheapest)"},
      {"--subgroup-order", "n", "The order of the subgroup G (default: the cheapest)"},
  };
}

RequestText read_request_text(const Arguments& arguments) {
  return {.D = arguments.value("-D"),
          .q = arguments.value("-q"),
          .trace = arguments.value("--trace"),
          .order = arguments.value("--order"),
          .algorithm = arguments.value("--algorithm"),
          .invariant = arguments.value("--invariant"),
          .subgroup_order = arguments.value("--subgroup-order")};
}

Request read_request(const Arguments& arguments, Purpose purpose) {
  const CheckedRequest checked = check_request(read_request_text(arguments), purpose);
  for (const std::string& note : checked.notes) log_note(note);
  return checked.request;
}

Options machine_options() {
  return {{"--threads", "K", "Worker threads (default: the processors this process may use)"},
          {"--backend", "NAME", "portable, avx2 or avx512 (default: the fastest available)"}};
}

Machine read_machine(const Arguments& arguments, unsigned least_threads) {
  const std::optional<std::string> threads = arguments.value("--threads");
  const std::optional<std::string> backend = arguments.value("--backend");
  Machine machine;
  machine.threads = threads ? parse_count("--threads", *threads, least_threads, kMaxThreads)
                            : std::min(usable_processors(), kMaxThreads);
  machine.backend = backend ? parse_backend(*backend) : best_backend();
  return machine;
}

Options format_options(Format last) {
  return {{"--format", "NAME", format_names(last) + " (default: text)"}};
}

Format read_format(const Arguments& arguments, Format last) {
  const std::string name = arguments.value("--format").value_or("text");
  for (size_t i = 0; i <= static_cast<size_t>(last); ++i) {
    if (name == kFormatNames[i]) return static_cast<Format>(i);
  }
  throw InputError("unknown format " + excerpt(name) + "; the choices are " + format_names(last));
}

}  // namespace cmcrt
