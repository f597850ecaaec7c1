# Gives the targets splinefem::basis, ::meshes, ::assembly and ::solver, which are also the
# components, and the program splinefem::splinefem. The libraries are shared and their headers
# include no other package's, so there is nothing more to find.
include(${CMAKE_CURRENT_LIST_DIR}/splinefemTargets.cmake)

foreach(_splinefem_component IN LISTS splinefem_FIND_COMPONENTS)
  if(TARGET splinefem::${_splinefem_component})
    set(splinefem_${_splinefem_component}_FOUND TRUE)
  elseif(splinefem_FIND_REQUIRED_${_splinefem_component})
    set(splinefem_FOUND FALSE)
    set(splinefem_NOT_FOUND_MESSAGE "This splinefem has no component ${_splinefem_component}")
  endif()
endforeach()
unset(_splinefem_component)
