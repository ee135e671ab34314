find_package(OpenMP REQUIRED COMPONENTS C)
add_library(fmss_dependencies INTERFACE)
target_link_libraries(fmss_dependencies INTERFACE OpenMP::OpenMP_C m)

# Links each named library, and says which Debian package has one that is missing.
function(fmss_require package header)
  find_path(FMSS_${package}_INCLUDE ${header})
  if(NOT FMSS_${package}_INCLUDE)
    message(FATAL_ERROR "${header} is missing. On Debian it comes with ${package}.")
  endif()
  target_include_directories(fmss_dependencies SYSTEM INTERFACE ${FMSS_${package}_INCLUDE})
  foreach(library ${ARGN})
    find_library(FMSS_${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(fmss_dependencies INTERFACE ${FMSS_${library}_LIBRARY})
  endforeach()
endfunction()

# CVODES holds CVODE, the serial vector and the dense solver.
fmss_require(libsundials-dev cvodes/cvodes.h sundials_cvodes)
fmss_require(libnlopt-dev nlopt.h nlopt)
fmss_require(liblapacke-dev lapacke.h lapacke)
fmss_require(libyaml-dev yaml.h yaml)
fmss_require(libjansson-dev jansson.h jansson)
fmss_require(librandom123-dev Random123/philox.h)
