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

CheckedQuery check_for_command(const Arguments& arguments, const std::string& command) {
  if (command == "classgroup") return check_class_group_query(arguments.value("-D"));
  if (command == "curve" || command == "plan") {
    return check_query(read_query_text(arguments),
                       command == "plan" ? Purpose::kPlan : Purpose::kCurve);
  }
  const CheckedRequest checked = check_polynomial_request(
      {.D = arguments.value("-D"),
       .modulus = arguments.value("--mod"),
       .invariant = arguments.value("--invariant"),
       .subgroup_order = arguments.value("--subgroup-order")},
      command == "decompose" ? Goal::kDecomposition : Goal::kClassPolynomial);
  return {{checked.request}, checked.notes};
}

}  // namespace

Options request_options() {
  Options options;
  for (const QueryField& field : query_fields()) {
    options.push_back({field.option, field.value_name, field.help, false, field.takes_several});
  }
  return options;
}

QueryText read_query_text(const Arguments& arguments) {
  QueryText text;
  for (const QueryField& field : query_fields()) text.*field.text = arguments.value(field.option);
  return text;
}

Options polynomial_options() {
  return {request_options().front(),
          {"--mod", "M", "Any modulus from 2 up, of at most 65,536 bits (default: over Z)"},
          {"--invariant", "NAME", "j, weber, a level such as t71, or best (default: j)"}};
}

Query read_query(const Arguments& arguments, const std::string& command) {
  const CheckedQuery checked = check_for_command(arguments, command);
  for (const std::string& note : checked.notes) log_note(note);
  return checked.query;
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

Format last_format(const Query& query) {
  return query.wants_curves() ? kLastCurveFormat
         : query.class_group  ? Format::kJson
                              : kLastPolynomialFormat;
}

}  // namespace cmcrt
