cmake_minimum_required(VERSION 3.20)
project(helios LANGUAGES CXX)

find_package(cmcrt REQUIRED)
add_executable(helios helios.cpp)
target_link_libraries(helios PRIVATE cmcrt::cmcrt)
