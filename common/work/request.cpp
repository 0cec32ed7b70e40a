#include "common/work/request.h"

#include "common/arith/prime_power.h"

namespace cmcrt {

std::vector<FieldRequest> Request::fields() const {
  std::vector<FieldRequest> all{{q, trace}};
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

Integer Request::modulus() const {
  if (goal != Goal::kCurve || q == 0) return q;
  Integer product = 1;
  for (const FieldRequest& field : fields()) product = lcm(product, as_power(field.q).base);
  return product;
}

}  // namespace cmcrt
