// All that a user can ask for, once it has been checked. The outcome is a function of this alone.
#pragma once

#include <variant>

#include "coordinator/problem.h"
#include "search/scan/scan_job.h"
#include "search/search.h"

namespace cmcrt {

/// An ordinary curve over each field.
struct CurveRequest {
  int64_t D = 0;
  std::vector<FieldRequest> fields{};  ///< As in Problem; but a plan may have none.
  Method method{};
  CurveStyle style{};
  bool operator==(const CurveRequest&) const = default;
};

/// The same, for a field or a D that is yet to be found.
struct UnresolvedRequest {
  std::optional<int64_t> D;  ///< A search by order may find that too.
  FieldSearch search;
  Method method;
  CurveStyle style;
  bool operator==(const UnresolvedRequest&) const = default;
};

/// A curve whose trace the characteristic p divides, from a root of H_D modulo p.
struct SupersingularRequest {
  int64_t D = 0;
  FieldRequest field;
  CurveStyle style;
  bool operator==(const SupersingularRequest&) const = default;
};

/// A class polynomial, or its decomposition.
struct PolynomialRequest {
  Problem problem;
  bool padic = false;  ///< By a canonical lift instead of the CRT, so that no job runs.
  bool operator==(const PolynomialRequest&) const = default;
};

struct ClassGroupRequest {
  int64_t D = 0;
  bool operator==(const ClassGroupRequest&) const = default;
};

using Request = std::variant<CurveRequest, UnresolvedRequest, SupersingularRequest,
                             PolynomialRequest, ClassGroupRequest, SearchRequest>;

/// Null unless the request is for curves.
const CurveStyle* style_of(const Request& request);
CurveStyle* style_of(Request& request);

/// The fields of its curves, if those are known.
std::vector<FieldRequest> fields_of(const Request& request);

/// What its job computes. Curves without a field are planned for a typical one of 256 bits.
/// Requires a request that is for curves, or polynomials, with no search.
Problem problem_of(const Request& request);

/// The scan whose first row a search for the D of a given q takes.
SearchRequest search_for_discriminant(const FieldSearch& search);

/// The curves that a search leads to; `first_row` does a scan. Throws Cancelled, and InputError if
/// it gives up.
CurveRequest resolve(const UnresolvedRequest& request,
                     const std::function<SearchResult(const SearchRequest&)>& first_row,
                     const std::stop_token& stop);

}  // namespace cmcrt
