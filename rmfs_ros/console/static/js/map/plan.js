// The map, in the form that drawing and tapping need.

export class Plan {
  constructor(map) {
    this.names = map.names;
    this.points = map.waypoints;
    this.walls = map.walls;
    this.image = map.image && { ...map.image, picture: Object.assign(new Image(), { src: map.image.url }) };
    this.podRadius = map.pod_radius;
    this.robotRadius = map.robot_radius;
    this.places = this.at(map.places);
    this.chargers = this.at(map.chargers ?? []);
    this.stations = map.stations.map((station) => ({
      ...station,
      point: map.waypoints[station.waypoint],
      unused: station.kind === "put" && map.run?.replenishment === false,
    }));

    const directions = new Set(map.lanes.map(String));
    const places = new Set(map.places);
    this.lanes = map.lanes
      .map(([tail, head]) => ({
        tail,
        head,
        ends: this.at([tail, head]),
        oneWay: !directions.has(`${head},${tail}`),
        underPods: places.has(tail) || places.has(head),
      }))
      .filter((lane) => lane.oneWay || lane.tail < lane.head);

    const all = [...map.waypoints, ...map.walls.flat()];
    const extreme = (pick, axis) => all.reduce((best, point) => pick(best, point[axis]), all[0]?.[axis] ?? 0);
    this.bounds = {
      left: extreme(Math.min, 0),
      right: extreme(Math.max, 0),
      bottom: extreme(Math.min, 1),
      top: extreme(Math.max, 1),
    };
  }

  at(waypoints) {
    return waypoints.map((waypoint) => this.points[waypoint]).filter(Boolean);
  }
}

export const middle = ([[ax, ay], [bx, by]]) => [(ax + bx) / 2, (ay + by) / 2];
