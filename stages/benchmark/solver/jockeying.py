"""Random jockeying games: 2 to 6 nodes, 3 to 12 strategies, loads from 0.4 to 1.1."""

from typing import Any

import numpy as np

import depu
from depu.model.game import Game


def random_jockeying(seed: int) -> Game:
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 7))
    nodes = [
        {"servers": int(rng.integers(1, 5)), "service_rate": rng.uniform(0.5, 3)}
        for _ in range(count)
    ]
    capacity = sum(node["servers"] * node["service_rate"] for node in nodes)
    strategies = {}
    for number in range(rng.integers(3, 13)):
        route = (rng.permutation(count)[: rng.integers(1, count + 1)] + 1).tolist()
        patience = np.exp(rng.uniform(np.log(0.2), np.log(10), len(route))).tolist()
        strategies[f"s{number}"] = {"route": route, "patience": patience}
    game: dict[str, Any] = {
        "nodes": nodes,
        "strategies": strategies,
        "loss_cost": rng.uniform(2, 15),
    }
    if seed % 2:
        game["travel_times"] = rng.uniform(0, 2, (count + 1, count + 1)).tolist()
    return depu.load(game | {"arrival_rate": capacity * rng.uniform(0.4, 1.1)})
