#include "service/store/job_spec.h"

#include <gtest/gtest.h>

#include <set>

namespace cmcrt {
namespace {

std::set<std::string> fields_for(RequestKind kind) {
  std::set<std::string> names;
  for (const OptionRow& row : option_rows(kind)) {
    names.insert(field_name(row.keyword));
    if (!row.former_keyword.empty()) names.insert(row.former_keyword);
  }
  return names;
}

std::set<std::string> fields_in(const google::protobuf::Descriptor* message) {
  std::set<std::string> names;
  for (int i = 0; i < message->field_count(); ++i) names.emplace(message->field(i)->name());
  return names;
}

TEST(JobSpec, HasAFieldAndAMemberForEachOptionAndNoOther) {
  EXPECT_EQ(fields_in(v1::CurveSpec::descriptor()), fields_for(RequestKind::kCurve));
  EXPECT_EQ(fields_in(v1::SearchSpec::descriptor()), fields_for(RequestKind::kSearch));
  EXPECT_EQ(sizeof(CurveSpec) / sizeof(Value), fields_for(RequestKind::kCurve).size());
  EXPECT_EQ(sizeof(SearchSpec) / sizeof(Value), fields_for(RequestKind::kSearch).size());
  EXPECT_EQ(sizeof(PolynomialSpec) / sizeof(Value), fields_for(RequestKind::kDecomposition).size());
}

TEST(JobSpec, ReadsBothNamesOfTheClassSubgroupAndWritesTheFormer) {
  v1::JobSpec spec;
  spec.mutable_polynomial()->set_discriminant("-971");
  spec.mutable_polynomial()->set_decompose(true);
  spec.mutable_polynomial()->set_class_subgroup_order("2+3");
  const v1::JobSpec stored = to_spec(check_spec(spec));
  EXPECT_EQ(stored.polynomial().subgroup_order(), "5");
  EXPECT_EQ(stored.polynomial().class_subgroup_order(), "");
  EXPECT_EQ(from_spec(stored), check_spec(spec));
  spec.mutable_polynomial()->set_subgroup_order("5");
  EXPECT_THROW(check_spec(spec), InputError);
}

}  // namespace
}  // namespace cmcrt
