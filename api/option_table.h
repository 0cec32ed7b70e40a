// The options of requests. Each is one row, which gives its name and help, and reads and writes its
// value. The command, request files, Python, the library and the job API all go through the rows.
#pragma once

#include <map>
#include <tuple>

#include "api/option_codecs.h"

namespace cmcrt {

enum class RequestKind : uint8_t {
  kCurve,
  kPlan,  ///< As a curve, but it can do without q.
  kSearch,
  kClassPolynomial,
  kDecomposition,
  kClassGroup
};

/// By RequestKind, as the command calls them.
inline constexpr std::array kKindNames{"curve",     "plan",      "search",
                                       "classpoly", "decompose", "classgroup"};

/// An option's place in each spec that has it.
struct SpecMembers : std::tuple<Value CurveSpec::*, Value SearchSpec::*, Value PolynomialSpec::*> {
  template <class... Specs>
  SpecMembers(Value Specs::*... members) {
    ((std::get<Value Specs::*>(*this) = members), ...);
  }

  /// Null if that spec has none.
  template <class Spec>
  [[nodiscard]] Value Spec::*in() const {
    return std::get<Value Spec::*>(*this);
  }
};

struct OptionRow {
  std::string keyword;
  SpecMembers members;
  std::string value_name;  ///< Empty for a flag, which is set when it has any text.
  std::string help;
  Codec codec;
  /// A name that it had in an earlier release. That is still read, and the job API writes it.
  std::string former_keyword{};
  SpecMembers former_members{};
  bool is_condition = false;  ///< On the order.

  [[nodiscard]] bool is_flag() const { return value_name.empty(); }
};

/// In the order of the help.
std::span<const OptionRow> option_rows(RequestKind kind);

/// What the job API and request files call the option of a keyword.
std::string field_name(const std::string& keyword);

/// What a user gave, by keyword.
using OptionTexts = std::map<std::string, std::string>;

/// Asks for the text of each keyword, and of each former one. Throws InputError if both are given.
OptionTexts collect_texts(RequestKind kind,
                          const std::function<Value(const std::string& keyword)>& text_of);

template <class Spec>
OptionTexts texts_of(RequestKind kind, const Spec& spec) {
  return collect_texts(kind, [&](const std::string& keyword) {
    for (const OptionRow& row : option_rows(kind)) {
      if (row.keyword == keyword) return spec.*row.members.in<Spec>();
      if (row.former_keyword == keyword) return spec.*row.former_members.in<Spec>();
    }
    return Value();
  });
}

/// Throws InputError.
RequestOptions read_options(RequestKind kind, const OptionTexts& texts);

}  // namespace cmcrt
