// The group law of a curve over a large prime field, without inversions.
#pragma once

#include <initializer_list>
#include <stop_token>
#include <vector>

#include "common/arith/big_field.h"

namespace cmcrt {

/// The points of y^2 = x^3 + a x + b over F_q. The law does not involve b, so the points given to
/// one call need only lie on the same non-singular curve. Every case of the law is handled.
class PointGroup {
 public:
  /// (x / z^2, y / z^3), or the identity when z = 0, with w = a z^4: the modified Jacobian
  /// coordinates of Cohen, Miyaji and Ono, in which a doubling takes eight products.
  struct Point {
    BigField::Element x, y, z, w;
  };

  struct Term {
    const Integer& scalar;  ///< Not negative.
    const Point& point;
  };

  /// The field must outlive the group.
  PointGroup(BigField& field, const Integer& a);

  [[nodiscard]] Point point(const Integer& x, const Integer& y) const;
  [[nodiscard]] Point negative(Point point) const;
  [[nodiscard]] bool is_identity(const Point& point) const { return field_.is_zero(point.z); }
  Point sum(Point left, const Point& right);

  /// The sum of the multiples, by sliding windows that share their doublings. Throws Cancelled.
  Point combination(std::initializer_list<Term> terms, const std::stop_token& stop = {});

 private:
  void double_in_place(Point& point);
  void add_in_place(Point& left, const Point& right);
  std::vector<Point> odd_multiples(const Point& point, unsigned window);

  BigField& field_;
  BigField::Element a_, u_, s_, h_, r_, t_;
};

}  // namespace cmcrt
