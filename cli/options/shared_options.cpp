#include "cli/options/shared_options.h"

#include <algorithm>

#include "cli/output/log.h"
#include "common/error.h"
#include "common/text/message_text.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

std::string format_names(Format last) {
  std::string names = kFormatNames[0];
  for (size_t i = 1; i <= static_cast<size_t>(last); ++i)
    names.append(", ").append(kFormatNames[i]);
  return names;
}

}  // namespace

Options request_options() {
  Options options;
  for (const SpecField& field : spec_fields()) {
    options.push_back({field.option, field.value_name, field.help, false, field.takes_several});
  }
  return options;
}

CurveSpec read_curve_spec(const Arguments& arguments) {
  CurveSpec text;
  for (const SpecField& field : spec_fields()) text.*field.text = arguments.value(field.option);
  return text;
}

Options polynomial_options() {
  return {request_options().front(),
          {"--mod", "M", "Any modulus from 2 up, of at most 65,536 bits (default: over Z)"},
          {"--invariant", "NAME", "j, weber, a level such as t71, or best (default: j)"}};
}

Request read_request(const Arguments& arguments, const std::string& command) {
  if (command == "classgroup") return check_class_group(arguments.value("-D"), log_note);
  if (command == "curve" || command == "plan") {
    return check_request(read_curve_spec(arguments),
                         command == "plan" ? Purpose::kPlan : Purpose::kCurve, log_note);
  }
  return check_request({.D = arguments.value("-D"),
                        .mod = arguments.value("--mod"),
                        .invariant = arguments.value("--invariant"),
                        .subgroup_order = arguments.value("--subgroup-order"),
                        .method = arguments.value("--method")},
                       command == "decompose" ? Goal::kDecomposition : Goal::kClassPolynomial,
                       log_note);
}

Options machine_options() {
  return {{"--threads", "K", "Worker threads (default: the processors this process may use)"},
          {"--backend", "NAME", "portable, avx2 or avx512 (default: the fastest available)"}};
}

RunOptions read_run_options(const Arguments& arguments, const std::stop_token& stop,
                            unsigned least_threads) {
  RunOptions options{.stop = stop, .on_note = log_note, .on_warning = log_warning};
  if (const auto threads = arguments.value("--threads"))
    options.threads = parse_count("--threads", *threads, least_threads, kMaxThreads);
  if (const auto backend = arguments.value("--backend")) options.backend = parse_backend(*backend);
  return options;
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
