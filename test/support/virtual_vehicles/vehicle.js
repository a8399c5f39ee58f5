// One virtual vehicle of vda-5050-lib. Usage: node vehicle.js OPTIONS_AS_JSON
// It appends its true pose to a log, and starts from the log's last line, as a rebooted vehicle stays where it is.
const fs = require("fs");
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const { name, port, log, start, speed, timeLapse } = JSON.parse(process.argv[2]);
const lines = fs.existsSync(log) ? fs.readFileSync(log, "utf8").trim().split("\n") : [];
const before = lines.length ? JSON.parse(lines.at(-1)) : { ...start, load: null };

class LoggedAdapter extends VirtualAgvAdapter {
  attach(context) {
    super.attach(context);
    if (before.load) {
      this.vehicleState.currentLoad = before.load;
      this.controller.updatePartialState({ loads: [before.load] });
    }
  }

  _onTick(...times) {
    super._onTick(...times);
    const { position, currentLoad, isPaused, batteryState } = this.vehicleState;
    const { x, y, theta } = position;
    const entry = { t: Date.now() / 1000, x, y, theta, load: currentLoad ?? null, paused: isPaused };
    entry.charging = batteryState.charging;
    fs.appendFileSync(log, JSON.stringify(entry) + "\n");
  }
}

const vehicle = new AgvController(
  { manufacturer: "lib", serialNumber: name },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl: `mqtt://127.0.0.1:${port}` } },
  { agvAdapterType: LoggedAdapter, publishVisualizationInterval: 0 },
  {
    initialPosition: { mapId: "map", x: before.x, y: before.y, theta: before.theta, lastNodeId: "" },
    vehicleSpeed: speed,
    initialBatteryCharge: 40,
    tickRate: 25,
    timeLapse,
  },
);
vehicle.start();
