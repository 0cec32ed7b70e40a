find_package(Iconv REQUIRED)

cmcrt_library(cmcrt_common arith classgroup crt lanes modular text work)
target_link_libraries(cmcrt_common PUBLIC
  ${FLINT_LIBRARY} ${MPFR_LIBRARY} ${GMPXX_LIBRARY} ${GMP_LIBRARY} Iconv::Iconv Threads::Threads)
