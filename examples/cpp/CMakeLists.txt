cmake_minimum_required(VERSION 3.25)
project(pumps LANGUAGES CXX)

find_package(evenkeel REQUIRED)
add_executable(pumps pumps.cc)
target_link_libraries(pumps PRIVATE evenkeel::evenkeel)
