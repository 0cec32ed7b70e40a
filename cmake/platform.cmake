# What differs between compilers, C++ libraries and systems.
include(CheckCXXSourceCompiles)

check_cxx_source_compiles("#include <cstdint>\nunsigned long* word = (std::uint64_t*)0; int main() {}"
                          CMCRT_WORDS_ARE_LONGS)
if(NOT CMCRT_WORDS_ARE_LONGS)
  add_compile_options("SHELL:-include \"${PROJECT_SOURCE_DIR}/common/arith/long_words.h\"")
endif()

# library_flags are those that a user of the installed headers needs too. Before its release 20,
# libc++ has std::stop_token only with a flag.
set(stops "#include <thread>\nint main() { std::jthread([](std::stop_token) {}); }")
set(CMAKE_REQUIRED_LIBRARIES Threads::Threads)
string(REGEX MATCH "-stdlib=[^ ]*" library_flags "${CMAKE_CXX_FLAGS}")
check_cxx_source_compiles("${stops}" CMCRT_HAS_STOP_TOKEN)
if(NOT CMCRT_HAS_STOP_TOKEN)
  list(APPEND library_flags -fexperimental-library)
  string(APPEND CMAKE_CXX_FLAGS " -fexperimental-library")
  check_cxx_source_compiles("${stops}" CMCRT_HAS_EXPERIMENTAL_STOP_TOKEN)
  if(NOT CMCRT_HAS_EXPERIMENTAL_STOP_TOKEN)
    message(FATAL_ERROR "cmcrt needs std::jthread and std::stop_token, as GCC 12 and clang 19 have")
  endif()
endif()

# clang warns of what libstdc++ 12 itself calls for a stable sort.
set(CMAKE_REQUIRED_FLAGS -Werror=deprecated-declarations)
check_cxx_source_compiles("#include <algorithm>\nint main() { int x[2]{}; std::stable_sort(x, x + 2); }"
                          CMCRT_SORTS_WITHOUT_WARNING)
unset(CMAKE_REQUIRED_FLAGS)
if(NOT CMCRT_SORTS_WITHOUT_WARNING)
  add_compile_options(-Wno-deprecated-declarations)
endif()

# A system's fmt and spdlog may be compiled for the other C++ library. Their headers then serve alone.
find_package(fmt REQUIRED)
set(CMAKE_REQUIRED_LIBRARIES fmt::fmt)
check_cxx_source_compiles("#include <fmt/format.h>\nint main() { return fmt::format(\"{}\", 1).empty(); }"
                          CMCRT_FMT_LINKS)
unset(CMAKE_REQUIRED_LIBRARIES)
add_library(cmcrt_fmt INTERFACE)
target_link_libraries(cmcrt_fmt INTERFACE $<IF:$<BOOL:${CMCRT_FMT_LINKS}>,fmt::fmt,fmt::fmt-header-only>)
if(CMCRT_COMMAND)
  find_package(spdlog REQUIRED)
  add_library(cmcrt_spdlog INTERFACE)
  if(CMCRT_FMT_LINKS)
    target_link_libraries(cmcrt_spdlog INTERFACE spdlog::spdlog)
  else()
    target_link_libraries(cmcrt_spdlog INTERFACE spdlog::spdlog_header_only cmcrt_fmt)
  endif()
endif()
