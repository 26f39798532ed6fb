cmake_minimum_required(VERSION 3.22)
project(meter LANGUAGES CXX)

find_package(dptrain 0.1 REQUIRED)
add_executable(meter meter.cpp)
target_link_libraries(meter PRIVATE dptrain::dptrain)

add_executable(released released.cpp)
target_link_libraries(released PRIVATE dptrain::dptrain)
