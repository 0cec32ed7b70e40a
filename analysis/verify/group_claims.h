// The claims about a curve's group: its factors, subgroup, generator and embedding degree.
#pragma once

#include "analysis/verify/description.h"
#include "curves/models.h"

namespace cmcrt {
/// Collects what became of the claims.
struct FindingList {
  Standing order;
  std::vector<Stated<Finding>>& list;

  template <class Value>
  void add(const Stated<Value>& claim, Finding finding) {
    list.push_back({claim.heading, std::move(finding)});
  }

  /// For a finding that takes the claimed order to be true, and so stands no better than that.
  template <class Value>
  void add_given_order(const Stated<Value>& claim, Finding finding) {
    if (order == Standing::kFalse) finding = {Standing::kUndecided, "it needs the true order"};
    if (order != Standing::kFalse) finding.standing = std::max(finding.standing, order);
    add(claim, std::move(finding));
  }
};

/// E is the short Weierstrass equation, and M the model, which may be the same. Neither is
/// singular. Throws Cancelled.
void examine_group(const Description& said, const FiniteField& F, const Equation& E,
                   const ModelEquation& M, FindingList& found, const std::stop_token& stop);

}  // namespace cmcrt
