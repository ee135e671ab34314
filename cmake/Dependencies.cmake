add_library(fmss_dependencies INTERFACE)
target_link_libraries(fmss_dependencies INTERFACE pthread m)
set(fmss_library_files "")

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
    list(APPEND fmss_library_files ${FMSS_${library}_LIBRARY})
  endforeach()
  set(fmss_library_files ${fmss_library_files} PARENT_SCOPE)
endfunction()

# CVODES holds CVODE, the serial vector and the dense solver.
fmss_require(libsundials-dev cvodes/cvodes.h sundials_cvodes)

# SUNDIALS 7 keeps its context in a library of its own. If it was built with MPI, as Debian's is,
# its headers and its word for "no communicator" come from MPI, which fmss itself never calls.
set(fmss_sundials_config ${FMSS_libsundials-dev_INCLUDE}/sundials/sundials_config.h)
file(READ ${fmss_sundials_config} fmss_sundials)
string(REGEX MATCH "\n#define SUNDIALS_VERSION_MAJOR ([0-9]+)" fmss_match "${fmss_sundials}")
if(CMAKE_MATCH_1 LESS 6)
  message(FATAL_ERROR "fmss needs SUNDIALS 6 or later, and ${fmss_sundials_config} is older.")
elseif(CMAKE_MATCH_1 GREATER 6)
  fmss_require(libsundials-dev cvodes/cvodes.h sundials_core)
  if(fmss_sundials MATCHES "\n#define SUNDIALS_MPI_ENABLED 1")
    find_package(MPI REQUIRED COMPONENTS C)
    target_link_libraries(fmss_dependencies INTERFACE MPI::MPI_C)
    list(APPEND fmss_library_files ${MPI_C_LIBRARIES})
  endif()
endif()

fmss_require(libnlopt-dev nlopt.h nlopt)
fmss_require(libyaml-dev yaml.h yaml)
fmss_require(libcsv-dev csv.h csv)
fmss_require(libjansson-dev jansson.h jansson)
fmss_require(librandom123-dev Random123/philox.h)

# The same as flags, for programs that link libfmss.a. They name no folder that the linker searches
# anyway.
set(fmss_link_flags "")
foreach(file ${fmss_library_files})
  get_filename_component(folder ${file} DIRECTORY)
  get_filename_component(name ${file} NAME_WE)
  if(folder AND NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    list(APPEND fmss_link_flags -L${folder})
  endif()
  string(REGEX REPLACE "^lib" "" name ${name})
  list(APPEND fmss_link_flags -l${name})
endforeach()
list(APPEND fmss_link_flags -lpthread -lm)
