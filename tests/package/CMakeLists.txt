cmake_minimum_required(VERSION 3.22)
project(meter LANGUAGES CXX)

find_package(dptrain 0.1 REQUIRED)
foreach(program meter released declared)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE dptrain::dptrain)
endforeach()
