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

template <class Spec>
Options options_of(std::span<const FieldOf<Spec>> fields) {
  Options options;
  for (const FieldOf<Spec>& field : fields)
    options.push_back({field.option, field.value_name, field.help, false, field.takes_several});
  return options;
}

template <class Spec>
Spec spec_of(std::span<const FieldOf<Spec>> fields, const Arguments& arguments) {
  Spec text;
  for (const FieldOf<Spec>& field : fields) text.*field.text = arguments.value(field.option);
  return text;
}

}  // namespace

Options request_options() { return options_of(spec_fields()); }
Options search_options() { return options_of(search_fields()); }

Options either(Options first, const Options& second) {
  for (const Option& option : second) {
    if (std::ranges::count(first, option.name, &Option::name) == 0) first.push_back(option);
  }
  return first;
}

void refuse_others(const Arguments& arguments, const Options& all, const Options& allowed,
                   const std::string& subject) {
  for (const Option& option : all) {
    if (arguments.has(option.name) && std::ranges::count(allowed, option.name, &Option::name) == 0)
      throw InputError(option.name + " does not go with " + subject);
  }
}

CurveSpec read_curve_spec(const Arguments& arguments) { return spec_of(spec_fields(), arguments); }

Options polynomial_options() {
  return {request_options().front(),
          {"--mod", "M", "Any modulus from 2 up, of at most 65,536 bits (default: over Z)"},
          {"--invariant", "NAME", "j, weber, a level such as t71, or best (default: j)"}};
}

Request read_request(const Arguments& arguments, const std::string& command) {
  if (command == "classgroup") return check_class_group(arguments.value("-D"), log_note);
  if (command == "search") return check_request(spec_of(search_fields(), arguments), log_note);
  if (command == "curve" || command == "plan") {
    return check_request(read_curve_spec(arguments),
                         command == "plan" ? Purpose::kPlan : Purpose::kCurve, log_note);
  }
  return check_request(PolynomialSpec{.D = arguments.value("-D"),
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
