// cmcrt lift: the canonical lift of an ordinary j-invariant.
#include <cmath>

#include "cli/commands/commands.h"
#include "cli/options/shared_options.h"
#include "cli/output/answer.h"
#include "common/arith/word.h"
#include "common/error.h"
#include "common/text/number.h"
#include "padic/canonical_lift.h"

namespace cmcrt {
namespace {

/// As PARI/GP reads it.
std::string series_text(const std::vector<int64_t>& digits, const std::string& p) {
  const auto power = [&](size_t i) { return i == 1 ? p : p + "^" + std::to_string(i); };
  std::string text = std::to_string(digits.front());
  for (size_t i = 1; i < digits.size(); ++i) {
    if (digits[i] == 0) continue;
    text += (digits[i] < 0 ? " - " : " + ") + std::to_string(std::abs(digits[i])) + "*" + power(i);
  }
  return text + " + O(" + power(digits.size()) + ")";
}

void run_lift(const Arguments& arguments, const std::stop_token& stop) {
  const Format format = read_format(arguments);
  const uint64_t p = parse_count("p", arguments.given.at("-p"), 5, 1ULL << kMaxLiftPrimeBits);
  if (!is_prime(p)) throw InputError("p = " + std::to_string(p) + " is not prime");
  const uint64_t j = residue(parse_number("j", arguments.given.at("-j")), p);
  const uint64_t count = parse_count("--digits", arguments.value("--digits").value_or("10"), 1,
                                     static_cast<uint64_t>(kMaxLiftBits / std::log2(p)));
  const Integer lift = canonical_lift(j, p, count, stop);
  const std::vector<int64_t> digits = balanced_digits(lift, p, count);

  Answer answer{series_text(digits, std::to_string(p)),
                {{"p", std::to_string(p)}, {"j", std::to_string(j)}, {"lift", lift.get_str()}}};
  for (const int64_t digit : digits) answer.json["digits"].push_back(std::to_string(digit));
  print_answer(answer, format);
}

}  // namespace

Command lift_command() {
  return {
      .name = "lift",
      .summary = "Compute the canonical lift to Z_p of an ordinary j-invariant",
      .examples = {"-p 643 -j 295 --digits 4", "-p 2^31-1 -j 5 --digits 100 --format json"},
      .options = Options{{"-p", "P", "A prime from 5 to 2^54", true},
                         {"-j", "J", "An ordinary j-invariant modulo P", true},
                         {"--digits", "K", "The precision P^K, up to 2^22 bits (default: 10)"}} +
                 format_options(),
      .run = run_lift};
}

}  // namespace cmcrt
