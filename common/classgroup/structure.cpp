// Gaussian elimination on the coordinates of the presentation, with each step repeated on its
// forms, leaves one form for each cyclic factor of prime power order.
#include "common/classgroup/structure.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "common/arith/word.h"
#include "common/classgroup/class_group.h"
#include "common/classgroup/orders.h"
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
  const QuadraticOrder order = split_discriminant(classes.discriminant());
  if (order.v == 1) return;
  ClassGroup maximal(order.D_K, stop);
  check_prime_forms(maximal, stop);
  if (maximal.order() * class_number_ratio(order) != classes.order()) {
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
  for (const InvariantFactor& factor : whole.group.invariant_factors()) {
    Form form = principal_form(D);
    for (const size_t axis : factor.axes) form = compose(form, units[axis].form);
    structure.generators.push_back({form, factor.order});
  }
  return structure;
}

}  // namespace cmcrt
