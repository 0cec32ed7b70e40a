add_library(cmcrt_common STATIC
  arith/big_field.cpp
  arith/word.cpp
  curve/curve.cpp
  curve/norm_equation.cpp
  curve/point_group.cpp
  curve/trace_sign.cpp
  input/check_request.cpp
  input/find_discriminant.cpp
  input/literal.cpp
  input/message_text.cpp
  input/number.cpp
  lanes/backend.cpp
  modular/invariant.cpp
)
target_link_libraries(cmcrt_common PUBLIC
  ${FLINT_LIBRARY} ${MPFR_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY} Threads::Threads)
