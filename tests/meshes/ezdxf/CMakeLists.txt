# Debian's ezdxf belongs to the system's Python, which need not be the first on the path.
function(splinefem_has_ezdxf result python)
  execute_process(COMMAND ${python} -B -c "import ezdxf" RESULT_VARIABLE status
                  OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(SPLINEFEM_EZDXF_PYTHON python3 VALIDATOR splinefem_has_ezdxf)

splinefem_add_program(print_drawing splinefem::meshes)
add_test(NAME ezdxf COMMAND ${SPLINEFEM_EZDXF_PYTHON} -B -m unittest ezdxf_test
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(ezdxf PROPERTIES ENVIRONMENT
                     "PRINT_DRAWING=$<TARGET_FILE:print_drawing>;LSAN_OPTIONS=")
if(NOT SPLINEFEM_EZDXF_PYTHON)
  message(WARNING "No Python here has ezdxf, so the test of the DXF reader against it is disabled")
  set_tests_properties(ezdxf PROPERTIES DISABLED ON)
endif()
