# An example of a fleet file, for the bundled map `small`; docs/operating.md explains it.
#
#   rmfs check --fleet fleet --map small       prints it as understood
#   rmfs simulate --fleet fleet --map small    tries the fleet with every robot simulated
#
# Any robot may have limits of its own. Those left out are the paper's, unless the map or the config sets others.
robots:
  base1:
    driver: cmd_vel       # a ROS 2 base that takes velocity commands
    at: x1y1              # where it starts; one that knows its pose on the map needs none
    heading: 0            # radians from the x axis
    radius: 0.35          # m
    max_speed: 0.8        # m/s
    acceleration: 0.5     # m/s², braking too
    full_turn_time: 6     # s for 360 degrees
    lift_time: 3          # s
  agv1:
    driver: vda5050       # a vehicle that takes VDA 5050 orders over MQTT
    manufacturer: Example
    serial_number: "0001"
    max_speed: 1.2
  sim1:
    driver: simulated     # shares the floor, and the real ones keep clear of it
    at: x8y4

# The broker of the vda5050 robots.
mqtt:
  host: localhost
  port: 1883
