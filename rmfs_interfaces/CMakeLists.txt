cmake_minimum_required(VERSION 3.20)
project(rmfs_interfaces)

option(ROS_FROM_WHEELS "Build against ROS 2 installed from PyPI" OFF)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
if(ROS_FROM_WHEELS)
  include(wheels.cmake)
endif()

file(GLOB interfaces RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces})

ament_export_dependencies(rosidl_default_runtime)
ament_package()
