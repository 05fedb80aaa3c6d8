cmake_minimum_required(VERSION 3.22)
project(total_length LANGUAGES CXX)

if(LSYS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(lsys GIT_REPOSITORY ${LSYS_GIT_URL} GIT_TAG ${LSYS_GIT_TAG})
  FetchContent_MakeAvailable(lsys)
else()
  find_package(lsys REQUIRED)
endif()

add_executable(total_length total_length.cpp)
target_link_libraries(total_length PRIVATE lsys::lsys)
