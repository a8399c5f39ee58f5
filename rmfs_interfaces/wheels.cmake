# Adjustments for ROS 2 installed from PyPI.

# Only Python nodes use this build, and the C++ type supports are the slowest part of it.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^[a-z_]+_cpp:")

# The wheels' exports name include folders of the machine that built them, which CMake refuses.
function(drop_missing_include_folders)
  get_directory_property(targets IMPORTED_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
    set(kept "")
    foreach(folder IN LISTS folders)
      if(EXISTS "${folder}" OR folder MATCHES "^\\$<")
        list(APPEND kept "${folder}")
      endif()
    endforeach()
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${kept}")
  endforeach()
endfunction()

# Reading the headers takes longer than the code, so compile many messages as one file.
# The C generator's files cannot be joined: their static names clash.
function(join_sources)
  foreach(part generator_py typesupport_c typesupport_fastrtps_c typesupport_introspection_c)
    set_target_properties(${PROJECT_NAME}__rosidl_${part} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endforeach()
endfunction()

cmake_language(DEFER CALL drop_missing_include_folders)
cmake_language(DEFER CALL join_sources)
