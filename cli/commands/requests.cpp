// The subcommands that ask for curves, polynomials and class groups.
#include "api/formats/report.h"
#include "api/formats/rows.h"
#include "api/local_run.h"
#include "cli/commands/commands.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/standard_output.h"
#include "cli/run_requests.h"

namespace cmcrt {
namespace {

using enum RequestKind;

/// The options and the work of a command that has one request, and the formats up to `last`.
Command request_command(RequestKind kind, Format last, const std::string& summary,
                        const std::vector<std::string>& examples, const Options& further) {
  return {kKindNames.at(static_cast<size_t>(kind)), summary, examples,
          request_options(kind) + format_options(last) + further,
          [=](const Arguments& arguments, const std::stop_token& stop) {
            run_request(arguments, kind, read_format(arguments, last), stop);
          }};
}

/// Where a request runs.
Options place_options() { return machine_options() + state_options() + client_options(); }

void run_search(const Arguments& arguments, const std::stop_token& stop) {
  rows_as_json(arguments);  // Refuses any other format.
  run_request(arguments, kSearch, Format::kText, stop);
}

void run_plan(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  ProgressDisplay display(arguments.has("--quiet"));
  const RunOptions options = display.following(read_run_options(arguments, stop));
  const bool of_search = arguments.has("--family") || arguments.has("--max-D");
  const std::string subject =
      of_search ? "a search" : "a curve; a search needs --max-D or --family";
  refuse_options(arguments, plan_options(), "does not go with the plan of " + subject,
                 request_options(of_search ? kSearch : kPlan));
  if (of_search) {
    const SearchForecast forecast =
        plan_search(std::get<SearchRequest>(read_request(arguments, kSearch)), options);
    return write_output(format == Format::kJson ? as_json(forecast) : as_text(forecast));
  }
  const PlanReport report = plan_request(read_request(arguments, kPlan), options);
  display.clear();
  write_output(format == Format::kJson ? as_json(report) : as_text(report));
}

}  // namespace

Command curve_command() {
  return request_command(
      kCurve, kLastCurveFormat, "Build a curve over F_q with CM by D, and test its order",
      {"-q 2^255-19 --max-cofactor 8", "-D -7857907 -q 2^255-19", "--order 2^127-1 --format gp",
       "-D -379 -q 101 --order 97 --format json", "-q 23 --order 16",
       "-D -7857907 -q 2^255-19 --cycle -a -3", "-D -163 --bits 256 --format pem",
       "-D -7857907 -q 2^255-19 --state checkpoints"},
      Options{{"--timings", "", "Also print the time of each phase"}} + place_options());
}

Command batch_command() {
  return {.name = "batch",
          .summary =
              "Build the curves of a CSV or JSON Lines file; the options are defaults for its rows",
          .examples = {"requests.csv --format json", "requests.jsonl -a -3 --format pem"},
          .options = Options{{"FILE", "FILE", "The requests, or - for standard input", true}} +
                     request_options(kCurve) + format_options(kLastCurveFormat) + place_options(),
          .run = run_batch};
}

Command plan_command() {
  return {.name = "plan",
          .summary = "Show how a curve would be built, or a search run, with its time and memory",
          .examples = {"-D -13569850003", "-D -7857907 -q 2^255-19 --threads 16 --format json",
                       "-q 2^255-19 --max-D 10^11 --prime-twist"},
          .options = plan_options() + machine_options() + format_options(),
          .run = run_plan};
}

Command search_command() {
  return {
      .name = "search",
      .summary = "List the D and q of curves over a given field, or of a pairing-friendly family",
      .examples = {"-q 2^255-19 --max-D 10^7 --prime-twist",
                   "--family mnt6 --max-D 10^7 --min-bits 160 --max-bits 1024",
                   "--family bls12 -x -0xd201000000010000 --format json"},
      .options = request_options(kSearch) +
                 Options{{"--format", "NAME", "csv, or json for an object a line (default: csv)"}} +
                 place_options(),
      .run = run_search};
}

Command classpoly_command() {
  return request_command(kClassPolynomial, kLastPolynomialFormat,
                         "Print the class polynomial of D, over Z or modulo any integer",
                         {"-D -971", "-D -7857907 --mod 2^255-19 --invariant best --format json"},
                         place_options());
}

Command decompose_command() {
  return request_command(kDecomposition, kLastPolynomialFormat,
                         "Print the polynomials V and W_k that decompose the class polynomial",
                         {"-D -971 --class-subgroup-order 5 --mod 1029167"}, place_options());
}

Command classgroup_command() {
  return request_command(kClassGroup, Format::kJson,
                         "Print the structure of the class group of D, with generators",
                         {"-D -3299", "-D -13569850003 --format json"}, client_options());
}

}  // namespace cmcrt
