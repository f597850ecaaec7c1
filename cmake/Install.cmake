# What `cmake --install` and `cpack -G DEB` deliver.

# The public interface, which later releases keep working. All other headers are private.
set(public_basis arithmetic band_matrix curve errors gauss hierarchical interpolation knot_vector
    least_squares polynomial product_matrix products quasi_interpolation rational refinement spline
    tensor_spline weighted simplex/simplex_products simplex/simplex_spline)
set(public_meshes coons domain group multi_patch outline patch plane_curve point shapes triangulation
    writers)
set(public_assembly constrained_system field function_space weak_form)
set(public_solver analysis/results analysis/solve formula/formula output/write_results
    petsc/runtime problem/problem)

foreach(layer IN LISTS layers)
  install(TARGETS splinefem_${layer} EXPORT splinefem)
  set_property(TARGET splinefem_${layer} APPEND PROPERTY INSTALL_RPATH $ORIGIN)
  foreach(header IN LISTS public_${layer})
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${layer}/${header}.hpp
            DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/splinefem/${layer}/${folder})
  endforeach()
endforeach()

if(SPLINEFEM_SOLVER)
  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_property(TARGET splinefem APPEND PROPERTY INSTALL_RPATH $ORIGIN/${libraries})
  install(TARGETS splinefem EXPORT splinefem)
  install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/splinefem
          PATTERN CMakeLists.txt EXCLUDE PATTERN *.out EXCLUDE)
endif()
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/splinefem)
write_basic_package_version_file(splinefemConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT splinefem NAMESPACE splinefem:: FILE splinefemTargets.cmake
        DESTINATION ${package_folder})
install(FILES cmake/splinefemConfig.cmake ${PROJECT_BINARY_DIR}/splinefemConfigVersion.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The splinefem project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  if(NOT SPLINEFEM_BASIS_ONLY)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libeigen3-dev)
  endif()
  if(SPLINEFEM_SOLVER)
    set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS paraview)
  endif()
  include(CPack)
endif()
