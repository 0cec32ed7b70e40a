add_library(cmcrt_common STATIC
  arith/big_field.cpp
  arith/partial_factors.cpp
  arith/prime_power.cpp
  arith/word.cpp
  arith/word_roots.cpp
  classgroup/abelian_group.cpp
  classgroup/class_group.cpp
  classgroup/form.cpp
  curve/curve.cpp
  curve/norm_equation.cpp
  curve/point_count.cpp
  curve/point_group.cpp
  curve/trace_sign.cpp
  input/check_request.cpp
  input/find_discriminant.cpp
  input/literal.cpp
  input/message_text.cpp
  input/number.cpp
  input/plain_symbols.cpp
  isogeny/endomorphism_ring.cpp
  isogeny/isogeny_graph.cpp
  isogeny/relations.cpp
  lanes/backend.cpp
  lanes/transform_primes.cpp
  modular/invariant.cpp
  modular/modular_polynomial.cpp
  modular/relations_avx2.cpp
  modular/relations_avx512.cpp
  modular/relations_portable.cpp
  modular/weber_trace.cpp
  search/strategy.cpp
  work/plan.cpp
  work/request.cpp
  work/task.cpp
)
target_link_libraries(cmcrt_common PUBLIC
  ${FLINT_LIBRARY} ${MPFR_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY} Threads::Threads)
