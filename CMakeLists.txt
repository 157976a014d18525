cmake_minimum_required(VERSION 3.20)
project(psg_patrol)

find_package(action_msgs REQUIRED)
find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB messages RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS
  action/*.action msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${messages}
  DEPENDENCIES action_msgs builtin_interfaces geometry_msgs)

# rosidl has claimed the Python package and its __init__.py, so our code goes in beside `msg`.
ament_get_python_install_dir(python_dir)
file(GLOB modules CONFIGURE_DEPENDS psg_patrol/*.py psg_patrol/py.typed)
list(FILTER modules EXCLUDE REGEX "/__init__\\.py$")
install(FILES ${modules} DESTINATION "${python_dir}/${PROJECT_NAME}")
file(GLOB markers CONFIGURE_DEPENDS psg_patrol/*/__init__.py)
foreach(marker ${markers})
  get_filename_component(subpackage "${marker}" DIRECTORY)
  install(DIRECTORY "${subpackage}" DESTINATION "${python_dir}/${PROJECT_NAME}"
    PATTERN "__pycache__" EXCLUDE PATTERN "*.pyc" EXCLUDE PATTERN "*.so" EXCLUDE)
endforeach()
include(cmake/hot_loops.cmake)
add_hot_loops("${python_dir}")

# Executables name the Python that built the messages, so they see that Python's packages.
function(add_python_executable name MODULE ARGUMENT)
  set(script "${CMAKE_CURRENT_BINARY_DIR}/executables/${name}")
  configure_file(cmake/executable.py.in "${script}" @ONLY
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
      WORLD_READ WORLD_EXECUTE)
  foreach(destination lib/${PROJECT_NAME} ${ARGN})
    install(PROGRAMS "${script}" DESTINATION ${destination})
  endforeach()
endfunction()

foreach(node adversary direct_driver gazebo_robot gpn_server kinematic_robot markers nav2_driver
    planner recorder sim_robot snapshot)
  add_python_executable(${node} psg_patrol.nodes.support.main "\"${node}\"")
endforeach()
add_python_executable(psg-patrol psg_patrol.cli.main "" bin)

install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN "__pycache__" EXCLUDE)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  # Not from the source folder, which would hide the built messages.
  ament_add_pytest_test(pytest test TIMEOUT 7200 WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  find_package(launch_testing_ament_cmake QUIET)
  if(launch_testing_ament_cmake_FOUND)
    file(GLOB launch_tests test/launch_tests/*_launch.py)
    foreach(launch_test ${launch_tests})
      add_launch_test("${launch_test}" TIMEOUT 3600)
    endforeach()
  endif()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
