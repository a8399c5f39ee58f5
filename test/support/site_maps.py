"""A small site as other programs save it: a ring of six nodes with two spurs, in a room of 10 m by 8 m."""

import json
from itertools import pairwise

import numpy as np
from PIL import Image

NODES = {0: (1, 1), 1: (4, 1), 2: (7, 1), 3: (7, 4), 4: (4, 4), 5: (1, 4), 6: (1, 6), 7: (4, 6)}
EDGES = [*pairwise([0, 1, 2, 3, 4, 5, 0]), (5, 6), (6, 5), (4, 7), (7, 4), (1, 4)]
KEYS = "places: [6, 7]\nstations: {packer: 2}\npods: 2\n"


def route_graph(nodes=NODES, edges=EDGES):
    points = [
        {"properties": {"id": name, "frame": "map"}, "geometry": {"type": "Point", "coordinates": list(point)}}
        for name, point in nodes.items()
    ]
    lines = [
        {"properties": {"id": 100 + n, "startid": start, "endid": end}, "geometry": {"type": "MultiLineString"}}
        for n, (start, end) in enumerate(edges)
    ]
    return {"type": "FeatureCollection", "features": lines + points}


def lif():
    nodes = [
        {"nodeId": str(n), "nodePosition": {"x": x, "y": y}, "vehicleTypeNodeProperties": [{"vehicleTypeId": "low"}]}
        for n, (x, y) in NODES.items()
    ]
    edges = [
        {
            "edgeId": f"{start}-{end}",
            "startNodeId": str(start),
            "endNodeId": str(end),
            "vehicleTypeEdgeProperties": [{"vehicleTypeId": "low", "rotationAllowed": False}],
        }
        for start, end in EDGES
    ]
    return {"layouts": [{"layoutId": "ground", "layoutLevelId": "0", "nodes": nodes, "edges": edges}]}


def room(*obstacles):
    """Its pixels, of 0.1 m from (-1, -0.5), with one of them black at each of `obstacles`."""
    pixels = np.full((80, 100), 254, dtype=np.uint8)
    pixels[[0, -1]] = pixels[:, [0, -1]] = 0
    for x, y in obstacles:
        pixels[79 - int((y + 0.5) * 10), int((x + 1) * 10)] = 0
    return pixels


def save_site(folder, *obstacles):
    (folder / "graph.geojson").write_text(json.dumps(route_graph()))
    Image.fromarray(room(*obstacles)).save(folder / "room.pgm")
    (folder / "room.yaml").write_text("image: room.pgm\nresolution: 0.1\norigin: [-1, -0.5, 0]\nnegate: 0\n")
    (folder / "site.yaml").write_text(f"graph: graph.geojson\nimage: room.yaml\n{KEYS}")
    return folder / "site.yaml"
