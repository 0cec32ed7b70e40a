// The members of the specs: the names that the command line, request files and the job API share,
// and the readers of their text.
#pragma once

#include <functional>
#include <span>

#include "api/request.h"
#include "cmcrt/specs.h"

namespace cmcrt {

template <class Spec>
struct FieldOf {
  const char* name;  ///< In the job API and in request files.
  Value Spec::*text;
  const char* option;
  const char* value_name;  ///< Empty for a flag, which is set when it has any value.
  const char* help;
  bool takes_several = false;

  [[nodiscard]] bool is_flag() const { return *value_name == '\0'; }
};

using SpecField = FieldOf<CurveSpec>;
using SearchField = FieldOf<SearchSpec>;

std::span<const SpecField> spec_fields();
std::span<const SearchField> search_fields();

/// Is told what was assumed or derived, for the user to read. It may be empty.
using NoteTaker = std::function<void(const std::string&)>;

// These read the form alone, and throw InputError.

/// The values of a member; none if it is not given.
std::vector<std::string> list_items(const Value& text);
/// Negates a positive D, with a note.
int64_t read_discriminant(const Value& text, const NoteTaker& note);
Method read_method(const Value& algorithm, const Value& invariant, const Value& subgroup_order);
inline Method read_method(const CurveSpec& spec) {
  return read_method(spec.algorithm, spec.invariant, spec.subgroup_order);
}
CurveStyle read_style(const CurveSpec& spec);
OrderConditions read_conditions(const CurveSpec& spec);
/// The order is prime unless a condition says otherwise, or `any_order` is set.
OrderConditions read_conditions(const SearchSpec& spec, bool any_order);
/// Whether the spec leaves its D to a scan: it has q and a condition, and no D or order.
bool asks_for_scan(const CurveSpec& spec);
FieldSearch read_search(const CurveSpec& spec);

}  // namespace cmcrt
