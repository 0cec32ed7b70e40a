#include "cli/options/shared_options.h"

#include <algorithm>

#include "api/joined.h"
#include "cli/output/log.h"
#include "common/error.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

std::vector<std::string> format_names(Format last) {
  return {kFormatNames.begin(), kFormatNames.begin() + static_cast<size_t>(last) + 1};
}

Options either(Options first, const Options& second) {
  for (const Option& option : second) {
    if (std::ranges::count(first, option.name, &Option::name) == 0) first.push_back(option);
  }
  return first;
}

}  // namespace

Options request_options(RequestKind kind) {
  const char* const left_out = kind == RequestKind::kClassPolynomial ? "class_subgroup_order"
                               : kind == RequestKind::kDecomposition ? "method"
                                                                     : "";
  Options options;
  for (const OptionRow& row : option_rows(kind)) {
    if (row.keyword == left_out) continue;
    options.push_back({as_flag(row.keyword), row.value_name, row.help, false,
                       row.codec.takes_several,
                       row.former_keyword.empty() ? "" : as_flag(row.former_keyword)});
  }
  return options;
}

Options plan_options() {
  return either(request_options(RequestKind::kCurve), request_options(RequestKind::kSearch));
}

Options submit_options() {
  return either(plan_options(), request_options(RequestKind::kDecomposition));
}

void refuse_options(const Arguments& arguments, const Options& all, const std::string& because,
                    const Options& allowed) {
  for (const Option& option : all) {
    if (arguments.has(option.name) && std::ranges::count(allowed, option.name, &Option::name) == 0)
      throw InputError(option.name + " " + because);
  }
}

OptionTexts read_texts(const Arguments& arguments, RequestKind kind) {
  return collect_texts(
      kind, [&](const std::string& keyword) { return arguments.value(as_flag(keyword)); });
}

Request read_request(const Arguments& arguments, RequestKind kind) {
  return check_request(kind, read_texts(arguments, kind), log_note);
}

Options machine_options() {
  return {{"--threads", "K", "Worker threads (default: the processors this process may use)"},
          {"--backend", "NAME", backend_names() + " (default: the fastest available)"}};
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
  return {{"--format", "NAME", joined(format_names(last), ", ") + " (default: text)"}};
}

Format read_format(const Arguments& arguments, Format last) {
  const std::string name = arguments.value("--format").value_or("text");
  return static_cast<Format>(parse_choice("format", name, format_names(last)));
}

Options identification_options() {
  return Options{{"--algorithm", "1|2", "Cremona and Sutherland's Algorithm 1 or 2 (default: 2)"}} +
         machine_options() + format_options();
}

unsigned read_algorithm(const Arguments& arguments) {
  return parse_count("the algorithm", arguments.value("--algorithm").value_or("2"), 1, 2);
}

}  // namespace cmcrt
