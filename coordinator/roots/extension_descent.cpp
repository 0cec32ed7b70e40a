#include "coordinator/roots/extension_descent.h"

#include "common/curve/equation.h"
#include "common/modular/modular_polynomial.h"
#include "coordinator/roots/descent.h"

namespace cmcrt {
namespace {

using FieldRow = FiniteField::Polynomial;

/// Replaces f by its quotient by X - x, and returns f(x).
FieldElement divide_at(FieldRow& f, const FieldElement& x) {
  for (size_t i = f.size() - 1; i-- > 0;) f[i] = f[i] + f[i + 1] * x;
  FieldElement value = f.front();
  f.erase(f.begin());
  return value;
}

class ExtensionDescent {
 public:
  ExtensionDescent(const FiniteField& F, const std::stop_token& stop) : F_(F), stop_(stop) {}

  [[nodiscard]] FieldElement root(const FieldRow& f) const {
    if (auto x = F_.one_root(f, stop_)) return *std::move(x);
    throw NoRoot();
  }

  [[nodiscard]] FieldRow top(const FieldRow& row, size_t degree) const {
    FieldRow f(row.begin(), row.begin() + static_cast<ptrdiff_t>(degree));
    f.push_back(F_(1));
    return f;
  }

  /// The row of the sub-orbit at a simple root y of V: the rows of the Y^e, over V'(y).
  [[nodiscard]] FieldRow step_down(const FieldRow& row, size_t degree) const {
    FieldRow rest = top(row, degree);
    while (rest.size() > 1) {
      const FieldElement y = root(rest);
      divide_at(rest, y);
      FieldRow V = top(row, degree);
      divide_at(V, y);
      const FieldElement derivative = divide_at(V, y);
      if (derivative.is_zero()) continue;
      FieldRow below(row.size() / degree - 1, F_(0));
      FieldElement weight = F_(1) / derivative;
      for (size_t e = 0; e < degree; ++e, weight = weight * y) {
        for (size_t k = 0; k < below.size(); ++k) {
          below[k] = below[k] + weight * row[degree + e * below.size() + k];
        }
      }
      return below;
    }
    throw NoSimpleRoot();
  }

 private:
  const FiniteField& F_;
  const std::stop_token& stop_;
};

}  // namespace

Curve curve_over_extension(const FieldRequest& field, const Plan& plan,
                           const std::vector<Integer>& row, Backend backend,
                           const std::stop_token& stop) {
  const FiniteField F(field.q, field_polynomial(field.q, stop));
  const ExtensionDescent descent(F, stop);
  FieldRow entries;
  for (const Integer& entry : row) entries.push_back(F(entry));
  for (size_t i = 0; i + 1 < plan.tower.size(); ++i)
    entries = descent.step_down(entries, plan.tower[i]);
  const FieldElement value = descent.root(descent.top(entries, plan.tower.back()));
  const FieldElement j = descent.root(specialized(F, *j_relation(plan.invariant, backend), value));
  const std::vector<Equation> equations = equations_with_trace(F, j, field.trace, stop);
  if (equations.empty()) throw NoRoot("the curve does not have the order that it must");
  return to_curve(F, equations.front(), field.trace);
}

}  // namespace cmcrt
