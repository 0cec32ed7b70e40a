#include "api/files/verify_file.h"

#include "api/files/claims.h"
#include "api/local_run.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

void examine(const Entry& entry, const RunOptions& run, CurveVerdict& result) {
  Claims claims = read_claims(entry, run.stop);
  const auto H = [&](int64_t D, const Integer& p) { return hilbert_polynomial(D, p, run); };
  result.examination = examine_description(claims.description, H, run.stop);
  result.verdict = static_cast<Verdict>(result.examination->standing());
  result.unchecked = std::move(claims.unchecked);
  result.notes = std::move(claims.notes);
  result.is_extension = !claims.description.claim.field_polynomial.empty();
}

CurveVerdict verdict_on(const Entry& entry, const RunOptions& run) {
  CurveVerdict result{entry.line, entry.name};
  try {
    if (entry.fault) throw InputError(*entry.fault);
    if (entry.passed_over || has_small_characteristic(entry)) {
      result.verdict = Verdict::kPassedOver;
      result.cause = entry.passed_over.value_or("the characteristic must be above 3");
    } else {
      examine(entry, run, result);
    }
  } catch (const NoSuchCurve& error) {
    result.verdict = Verdict::kFalse, result.cause = error.what();
  } catch (const InputError& error) {
    result.cause = error.what();
  }
  return result;
}

/// Options that disagree are a slip, and no claim.
void refuse_contradiction(const Entry& options) {
  const Cell *q = options.find("q"), *order = options.find("order"), *trace = options.find("trace");
  if (q == nullptr || order == nullptr || trace == nullptr) return;
  if (parse_number("the order", order->value) + parse_number("the trace", trace->value) !=
      parse_number("q", q->value) + 1)
    throw InputError("the order and trace contradict each other");
}

}  // namespace

std::vector<CurveVerdict> verify_curves(
    std::optional<InputFile> file, std::vector<Cell> options, const RunOptions& run,
    const std::function<void(const CurveVerdict&, size_t)>& on_verdict) {
  for (Cell& cell : options) cell.is_option = true;
  const Entry given{.cells = options};
  refuse_contradiction(given);
  std::vector<CurveVerdict> verdicts;
  if (!file) {
    examine(given, run, verdicts.emplace_back());
    if (on_verdict) on_verdict(verdicts.back(), 1);
    return verdicts;
  }
  std::vector<Entry>& entries = file->entries;
  if (entries.empty())
    throw InputError(
        "the file has no curve: it is not JSON, CSV with rows, PEM, DER or PBC's parameters");
  std::vector<Cell> for_all = options;
  std::erase_if(for_all, [](const Cell& cell) {
    return cell.key != "discriminant" && cell.key != "field_only" &&
           cell.key != "elements_are_codes";
  });
  if (for_all.size() < options.size() && std::ranges::count(entries, false, &Entry::is_further) > 1)
    throw OptionError(
        "with a file of several curves, only {D} and {field_only} may be given"_message);
  for (Entry& entry : entries) {
    throw_if_stopped(run.stop);
    apply_options(verdicts.empty() ? options : for_all, entry);
    verdicts.push_back(verdict_on(entry, run));
    if (on_verdict) on_verdict(verdicts.back(), entries.size());
  }
  return verdicts;
}

}  // namespace cmcrt
