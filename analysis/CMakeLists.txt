add_library(cmcrt_analysis STATIC
  fields/field_curve.cpp
  fields/number_field.cpp
  fields/reduction_tests.cpp
  identify/by_frobenius.cpp
  identify/by_resultant.cpp
  identify/identify.cpp
  input/expression.cpp
  input/polynomial_file.cpp
  verify/field_input.cpp
  verify/order_proof.cpp
  verify/supersingular.cpp
  verify/verify.cpp
)
target_compile_options(cmcrt_analysis PRIVATE -O1)  # The time goes to GMP, FLINT and common/.
target_link_libraries(cmcrt_analysis PUBLIC cmcrt_common)
