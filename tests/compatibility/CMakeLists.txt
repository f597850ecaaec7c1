# What release 1.0.0 promised. Nothing here may be changed to suit a later release.
find_package(Python3 REQUIRED COMPONENTS Interpreter)

splinefem_add_program(first_client splinefem::solver)
target_compile_options(first_client PRIVATE -O0 -Wno-missing-field-initializers
                       $<$<CXX_COMPILER_ID:Clang>:-Wno-braced-scalar-init>)
add_test(NAME compatibility.program COMMAND first_client)
add_test(NAME compatibility.files
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/results_test.py)
add_test(NAME compatibility.default_mesh
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/default_mesh_test.py)
set_tests_properties(compatibility.program compatibility.files compatibility.default_mesh
  PROPERTIES ENVIRONMENT
  "${SPLINEFEM_MPI_TEST_ENVIRONMENT};SPLINEFEM_PROGRAM=$<TARGET_FILE:splinefem>")

# The client's headers must still be installed, and not merely be in the source tree.
file(STRINGS first_client.cpp includes REGEX "^#include <splinefem/")
foreach(include IN LISTS includes)
  string(REGEX MATCH "splinefem/([a-z]+)/(.*)\\.hpp" header "${include}")
  if(NOT CMAKE_MATCH_2 IN_LIST public_${CMAKE_MATCH_1})
    message(SEND_ERROR "cmake/Install.cmake no longer installs ${header}")
  endif()
endforeach()
