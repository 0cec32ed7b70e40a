// The subcommands that ask for curves, polynomials and class groups.
#include "api/formats/report.h"
#include "api/formats/rows.h"
#include "api/local_run.h"
#include "cli/commands/commands.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/progress_display.h"
#include "cli/output/standard_output.h"
#include "cli/run_requests.h"
#include "cli/service/run.h"

namespace cmcrt {
namespace {

decltype(Command::run) anywhere(const std::string& name) {
  return [name](const Arguments& arguments, const std::stop_token& stop) {
    runs_elsewhere(arguments) ? run_service_command(name, arguments, stop)
                              : run_requests(name, arguments, local_runner, stop);
  };
}

void run_plan(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  ProgressDisplay display(arguments.has("--quiet"));
  const RunOptions options = display.following(read_run_options(arguments, stop));
  const bool of_search = arguments.has("--family") || arguments.has("--max-D");
  refuse_others(arguments, request_options() + search_options(),
                of_search ? search_options() : request_options(),
                of_search ? "the plan of a search"
                          : "the plan of a curve; a search needs --max-D or --family");
  if (of_search) {
    const ScanForecast forecast =
        plan_scan(std::get<ScanRequest>(read_request(arguments, "search")), options);
    return write_output(format == Format::kJson ? as_json(forecast) : as_text(forecast));
  }
  const PlanReport report = plan_request(read_request(arguments, "plan"), options);
  display.clear();
  write_output(format == Format::kJson ? as_json(report) : as_text(report));
}

}  // namespace

Command curve_command() {
  return {.name = "curve",
          .summary = "Build a curve over F_q with CM by D, and test its order",
          .examples = {"-D -7857907 -q 2^255-19", "-D -379 -q 101 --order 97 --format json",
                       "-q 23 --order 16", "--order 2^127-1 --format gp",
                       "-D -7857907 -q 2^255-19 --cycle -a -3", "-D -163 --bits 256 --format pem",
                       "-D -7857907 -q 2^255-19 --state checkpoints"},
          .options = request_options() + machine_options() + format_options(kLastCurveFormat) +
                     Options{{"--timings", "", "Also print the time of each phase"}} +
                     state_options() + client_options(),
          .run = anywhere("curve")};
}

Command batch_command() {
  return {.name = "batch",
          .summary =
              "Build the curves of a CSV or JSON Lines file; the options are defaults for its rows",
          .examples = {"requests.csv --format json", "requests.jsonl -a -3 --format pem"},
          .options = Options{{"FILE", "FILE", "The requests, or - for standard input", true}} +
                     request_options() + machine_options() + format_options(kLastCurveFormat) +
                     state_options() + client_options(),
          .run = anywhere("batch")};
}

Command plan_command() {
  return {
      .name = "plan",
      .summary = "Show how a curve would be built, or a search run, with its time and memory",
      .examples = {"-D -13569850003", "-D -7857907 -q 2^255-19 --threads 16 --format json",
                   "-q 2^255-19 --max-D 10^11 --prime-twist"},
      .options = either(request_options(), search_options()) + machine_options() + format_options(),
      .run = run_plan};
}

Command search_command() {
  return {
      .name = "search",
      .summary = "List the D and q of curves over a given field, or of a pairing-friendly family",
      .examples = {"-q 2^255-19 --max-D 10^7 --prime-twist",
                   "--family mnt6 --max-D 10^7 --min-bits 160 --max-bits 1024",
                   "--family bls12 -x -0xd201000000010000 --format json"},
      .options = search_options() + machine_options() +
                 Options{{"--format", "NAME", "csv, or json for an object a line (default: csv)"}} +
                 state_options() + client_options(),
      .run = anywhere("search")};
}

Command classpoly_command() {
  return {.name = "classpoly",
          .summary = "Print the class polynomial of D, over Z or modulo any integer",
          .examples = {"-D -971", "-D -7857907 --mod 2^255-19 --invariant best --format json"},
          .options = polynomial_options() +
                     Options{{"--method", "NAME", "crt, or padic for |D| <= 10^8 (default: crt)"}} +
                     machine_options() + format_options(kLastPolynomialFormat) + state_options() +
                     client_options(),
          .run = anywhere("classpoly")};
}

Command decompose_command() {
  return {.name = "decompose",
          .summary = "Print the polynomials V and W_k that decompose the class polynomial",
          .examples = {"-D -971 --subgroup-order 5 --mod 1029167"},
          .options = polynomial_options() +
                     Options{{"--subgroup-order", "n", "The order of G (default: the cheapest)"}} +
                     machine_options() + format_options(kLastPolynomialFormat) + state_options() +
                     client_options(),
          .run = anywhere("decompose")};
}

Command classgroup_command() {
  return {.name = "classgroup",
          .summary = "Print the structure of the class group of D, with generators",
          .examples = {"-D -3299", "-D -13569850003 --format json"},
          .options = Options{request_options().front()} + format_options() + client_options(),
          .run = anywhere("classgroup")};
}

}  // namespace cmcrt
