# The colcon steps of docs/install.md on the official Jazzy image. This file has not been built by the project:
# CI runs the same steps on an imitation, in .ci/colcon-on-jazzy.
#
#   docker build -t rmfs_ros .
#   docker run --rm -it --network host --ipc host -v "$PWD:/site" rmfs_ros
FROM ros:jazzy-ros-base
SHELL ["/bin/bash", "-c"]
WORKDIR /ws

COPY package.xml src/rmfs_ros/
RUN apt-get update && apt-get install --yes --no-install-recommends python3-dev python3-venv \
    && rosdep update && rosdep install --yes --from-paths src --ignore-src --skip-keys rviz2 \
    && rm -rf /var/lib/apt/lists/*

COPY requirements/base.txt src/rmfs_ros/requirements/
RUN python3 -m venv --system-site-packages .venv \
    && .venv/bin/pip install --no-cache-dir --requirement src/rmfs_ros/requirements/base.txt

COPY . src/rmfs_ros
RUN . /opt/ros/jazzy/setup.bash && .venv/bin/python -m colcon build

# Input files, and the state of real robots, are in the folder that is mounted here.
WORKDIR /site
ENV XDG_STATE_HOME=/site/state
STOPSIGNAL SIGINT
ENTRYPOINT ["/bin/bash", "-c", ". /ws/install/setup.bash && exec \"$@\"", "--"]
CMD ["ros2", "launch", "rmfs_ros", "warehouse.launch.py"]
