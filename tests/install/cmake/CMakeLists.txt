cmake_minimum_required(VERSION 3.13)
project(user C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(NETCENTRAL REQUIRED IMPORTED_TARGET netcentral>=1.0)

add_executable(top_degree top_degree.c)
target_link_libraries(top_degree PkgConfig::NETCENTRAL)
