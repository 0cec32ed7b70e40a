// Gaussian elimination on the coordinates of the presentation, with each step repeated on its
// forms, leaves one form for each cyclic factor of prime power order.
#include "common/classgroup/structure.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>

#include "common/arith/word.h"
#include "common/classgroup/class_group.h"
#include "common/curve/norm_equation.h"
#include "common/error.h"

namespace cmcrt {
namespace {

struct LocatedForm {
  Form form;
  Element element;
};

LocatedForm times(const AbelianGroup& group, const LocatedForm& x, uint64_t k) {
  return {power(x.form, k), group.multiple(x.element, static_cast<int64_t>(k))};
}

/// Forms whose coordinates are the unit vectors. The rows must generate the group.
std::vector<LocatedForm> unit_forms(const AbelianGroup& group, std::vector<LocatedForm> rows) {
  std::vector<LocatedForm> units;
  for (size_t i = 0; i < group.orders().size(); ++i) {
    const uint32_t order = group.orders()[i];
    const auto is_unit = [&](const LocatedForm& row) {
      return std::gcd(row.element[i], order) == 1;
    };
    const LocatedForm& chosen = rows.at(std::ranges::find_if(rows, is_unit) - rows.begin());
    const LocatedForm pivot = times(group, chosen, inverse_mod(chosen.element[i], order));
    for (std::vector<LocatedForm>* list : {&rows, &units}) {
      for (LocatedForm& row : *list) {
        const LocatedForm step = times(group, pivot, order - row.element[i]);
        row.form = compose(row.form, step.form);
        group.add(row.element, step.element);
      }
    }
    rows.push_back(times(group, pivot, order));
    units.push_back(pivot);
  }
  return units;
}

/// Throws std::logic_error if a prime form of norm up to 6 ln^2 |D| lies outside the group.
void check_prime_forms(ClassGroup& classes, const std::stop_token& stop) {
  const double log_D = std::log(-static_cast<double>(classes.discriminant()));
  for (const uint32_t ell : primes_up_to(static_cast<uint32_t>(6 * log_D * log_D) + 1)) {
    throw_if_stopped(stop);
    classes.prime_log(ell);
  }
}

/// Under GRH those forms generate the class group of a maximal order (Bach). That bound is not
/// stated for other orders, whose class numbers follow exactly from the maximal order's.
void check_whole_under_grh(ClassGroup& classes, const std::stop_token& stop) {
  check_prime_forms(classes, stop);
  const int64_t D = classes.discriminant(), D_K = fundamental_discriminant(D);
  if (D == D_K) return;
  ClassGroup maximal(D_K, stop);
  check_prime_forms(maximal, stop);
  uint64_t h = maximal.order();  // It ends at most at 3 h(D) < 2^33.
  for (const auto& [ell, exponent] : factor(D / D_K)) {
    h *= ell - kronecker(D_K, ell);
    for (unsigned i = 1; i < exponent / 2; ++i) h *= ell;
  }
  const uint64_t unit_index = D_K == -3 ? 3 : D_K == -4 ? 2 : 1;
  if (h != unit_index * classes.order()) {
    throw std::logic_error("the computed class group does not have the order that it must");
  }
}

}  // namespace

ClassGroupStructure describe_class_group(int64_t D, const std::stop_token& stop) {
  ClassGroup classes(D, stop);
  check_whole_under_grh(classes, stop);
  const Quotient whole = classes.quotient();
  ClassGroupStructure structure{D, classes.order()};
  std::vector<LocatedForm> rows;
  std::vector<Element> elements;
  for (uint64_t ell = 2, span = 1; span < classes.order(); ++ell) {
    const std::optional<Form> form = is_prime(ell) ? prime_form(D, ell) : std::nullopt;
    if (!form) continue;
    elements.push_back(whole.image(classes.log(*form)));
    const uint64_t gain = whole.group.span_order(elements) / span;
    if (gain == 1) continue;
    span *= gain;
    rows.push_back({*form, elements.back()});
    structure.presentation.push_back({ell, {*form, gain}});
  }
  if (rows.size() == 1) {
    structure.generators = {structure.presentation[0].relative};
    return structure;
  }
  const std::vector<LocatedForm> units = unit_forms(whole.group, rows);
  std::map<uint64_t, size_t> placed;  // How many powers of each prime, from the largest down.
  for (size_t i = units.size(); i-- > 0;) {
    const uint32_t order = whole.group.orders()[i];
    const size_t position = placed[factor(order).front().first]++;
    if (position == structure.generators.size())
      structure.generators.push_back({principal_form(D)});
    FormOfOrder& generator = structure.generators[position];
    generator = {compose(generator.form, units[i].form), generator.order * order};
  }
  return structure;
}

}  // namespace cmcrt
