// cmcrt classpoly and cmcrt decompose: the class polynomial, whole or as V and the W_k.
#include "cli/commands/commands.h"
#include "cli/commands/curve.h"
#include "cli/local_run.h"
#include "cli/options/service_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/log.h"
#include "cli/output/polynomial_output.h"
#include "cli/service/run.h"
#include "common/error.h"
#include "common/input/message_text.h"
#include "padic/class_polynomial.h"

namespace cmcrt {
namespace {

void run_by_crt(const Request& request, const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments, kLastPolynomialFormat);
  const Machine machine = read_machine(arguments);
  ProgressDisplay display(arguments.has("--quiet"));
  display.show({.stage = "planning"});
  Job job = local_job(request, make_schedule(request, stop));
  run_in_view(job, machine, display, {}, stop);
  const Plan& plan = job.state().schedule.plan;
  if (!request.invariant) log_note("the invariant is " + to_string(plan.invariant));
  print_polynomials(
      {request, plan.invariant, plan.class_number, job.state().coefficients, plan.tower.front()},
      format, stop);
}

void run_by_lifting(Request request, const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments, kLastPolynomialFormat);
  if (request.invariant.value_or(kJ) != kJ) throw InputError("the p-adic method is for j only");
  request.invariant = kJ;
  std::vector<Integer> H = padic_class_polynomial(request.D, stop);
  if (request.q != 0) {
    for (Integer& coefficient : H) coefficient = residue(coefficient, request.q);
  }
  print_polynomials({request, kJ, H.size() - 1, H}, format, stop);
}

void run_classpoly(const Arguments& arguments, const std::stop_token& stop) {
  if (runs_elsewhere(arguments)) return run_service_command("classpoly", arguments, stop);
  const Request request = read_query(arguments, "classpoly").request;
  const std::string method = arguments.value("--method").value_or("crt");
  if (method == "crt") return run_by_crt(request, arguments, stop);
  if (method == "padic") return run_by_lifting(request, arguments, stop);
  throw InputError("unknown method " + excerpt(method) + "; the choices are crt, padic");
}

void run_decompose(const Arguments& arguments, const std::stop_token& stop) {
  if (runs_elsewhere(arguments)) return run_service_command("decompose", arguments, stop);
  run_by_crt(read_query(arguments, "decompose").request, arguments, stop);
}

}  // namespace

Command classpoly_command() {
  return {.name = "classpoly",
          .summary = "Print the class polynomial of D, over Z or modulo any integer",
          .examples = {"-D -971", "-D -7857907 --mod 2^255-19 --invariant best --format json"},
          .options = polynomial_options() +
                     Options{{"--method", "NAME", "crt, or padic for |D| <= 10^8 (default: crt)"}} +
                     machine_options() + format_options(kLastPolynomialFormat) + state_options() +
                     client_options(),
          .run = run_classpoly};
}

Command decompose_command() {
  return {.name = "decompose",
          .summary = "Print the polynomials V and W_k that decompose the class polynomial",
          .examples = {"-D -971 --subgroup-order 5 --mod 1029167"},
          .options = polynomial_options() +
                     Options{{"--subgroup-order", "n", "The order of G (default: the cheapest)"}} +
                     machine_options() + format_options(kLastPolynomialFormat) + state_options() +
                     client_options(),
          .run = run_decompose};
}

}  // namespace cmcrt
