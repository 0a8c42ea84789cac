cmake_minimum_required(VERSION 3.21...4.0)
project(surnia LANGUAGES CXX)

option(SURNIA_WERROR "Treat compiler warnings in the kernels as errors" OFF)

set(SURNIA_SANITIZE "" CACHE STRING "Sanitizers to build the kernels with, such as address,undefined or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# surnia_kernel(PACKAGE NAME SOURCE...) builds the module surnia.PACKAGE.NAME from sources in PACKAGE/kernel.
function(surnia_kernel package name)
  list(TRANSFORM ARGN PREPEND src/surnia/${package}/kernel/)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN surnia ${ARGN})
  target_include_directories(${name} PRIVATE src/surnia)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  if(NOT MSVC)
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wshadow)
  endif()
  if(SURNIA_SANITIZE)
    target_compile_options(${name} PRIVATE -fsanitize=${SURNIA_SANITIZE} -fno-sanitize-recover=all -g1 -O1)
    target_compile_definitions(${name} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE -fsanitize=${SURNIA_SANITIZE})
  endif()
  set_target_properties(${name} PROPERTIES COMPILE_WARNING_AS_ERROR ${SURNIA_WERROR})
  # As one unit a kernel compiles in a third of the time, and its rules are inlined into each other.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  install(TARGETS ${name} LIBRARY DESTINATION surnia/${package} COMPONENT ${name})
endfunction()

surnia_kernel(model _table table_module.cpp)
surnia_kernel(formats _functional functional_module.cpp)
surnia_kernel(formats _triples triples_module.cpp)
surnia_kernel(formats _obo obo_module.cpp)
surnia_kernel(snomed _redundancy redundancy_module.cpp)
surnia_kernel(el _saturation saturation_module.cpp questions.cpp revision.cpp rule_index.cpp saturation.cpp worker.cpp)
surnia_kernel(dl _tableau tableau_module.cpp program.cpp prover.cpp horn/saturation.cpp
              model_cache/model_cache.cpp tableau/bases.cpp tableau/blocking.cpp tableau/counting.cpp
              tableau/matching.cpp tableau/merging.cpp tableau/propagation.cpp tableau/search.cpp tableau/values.cpp)
