# Compiles each module that has a .pxd beside it, and installs it beside its source in `python_dir`.
function(add_hot_loops python_dir)
  set(script "${CMAKE_CURRENT_SOURCE_DIR}/cmake/hot_loops.py")
  file(GLOB_RECURSE declarations CONFIGURE_DEPENDS psg_patrol/*.pxd)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${script}")
  foreach(answer flags modules obstacle translator)
    execute_process(COMMAND "${Python3_EXECUTABLE}" "${script}" ${answer}
      OUTPUT_VARIABLE ${answer} COMMAND_ERROR_IS_FATAL ANY)
  endforeach()
  find_package(Python3 QUIET COMPONENTS Interpreter Development.Module)
  if(NOT obstacle AND NOT Python3_Development.Module_FOUND)
    set(obstacle "Python's headers are missing")
  endif()
  if(obstacle)
    message(WARNING "The hot loops stay plain Python, and are far slower: ${obstacle}. "
      "To compile them, run `rosdep install`, and then `colcon build --cmake-force-configure`.")
    set(modules "")
  endif()

  # This file changes, and so everything is translated again, if Cython or its settings do.
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/hot_loops")
  file(GENERATE OUTPUT "${folder}/translator" CONTENT "${translator}")
  set(bounds_checks "PSG_BOUNDS_CHECKS=$ENV{PSG_BOUNDS_CHECKS}")
  set(installed "")
  foreach(module ${modules})
    string(REPLACE "." "/" path "${module}")
    get_filename_component(name "${path}" NAME)
    get_filename_component(subpackage "${path}" DIRECTORY)
    add_custom_command(OUTPUT "${folder}/${path}.c"
      COMMAND "${CMAKE_COMMAND}" -E env "${bounds_checks}"
        "${Python3_EXECUTABLE}" "${script}" translate ${module} "${folder}/${path}.c"
      DEPENDS "${path}.py" "${path}.pxd" psg_patrol/c_types.pxd "${script}" "${folder}/translator"
      COMMENT "Translating the hot loop ${module}" VERBATIM)
    Python3_add_library(${module} MODULE WITH_SOABI "${folder}/${path}.c")
    target_compile_options(${module} PRIVATE ${flags})
    set_target_properties(${module} PROPERTIES
      OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY "${folder}/${subpackage}")
    install(TARGETS ${module} DESTINATION "${python_dir}/${subpackage}")
    get_target_property(suffix ${module} SUFFIX)
    list(APPEND installed "${path}${suffix}")
  endforeach()

  configure_file(cmake/remove_stale.cmake.in "${folder}/remove_stale.cmake" @ONLY)
  install(SCRIPT "${folder}/remove_stale.cmake")
endfunction()
