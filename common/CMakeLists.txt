add_library(cmcrt_common STATIC
  arith/word.cpp
  lanes/backend.cpp
  modular/invariant.cpp
)
target_link_libraries(cmcrt_common PUBLIC
  ${FLINT_LIBRARY} ${MPFR_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY} Threads::Threads)
