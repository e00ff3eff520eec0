"""Runs one task with ergmx, and prints what the Go benchmarks need as JSON."""

import importlib
import json
import sys
import time
from typing import Any

ergmx: Any = importlib.import_module("ergmx")
igraph: Any = importlib.import_module("igraph")
numpy: Any = importlib.import_module("numpy")


def households() -> Any:
    """Returns the households that were surveyed on a weekday as one graph, with each node's household."""
    kept = [graph for graph in ergmx.datasets.load("Goeyvaerts") if graph["included"] and graph["weekday"]]
    for number, graph in enumerate(kept):
        graph.vs["household"] = number
    return igraph.disjoint_union(kept)


def network(task: dict[str, Any]) -> Any:
    """Returns a network that ergmx bundles, or the one that the task spells out."""
    if task["Bundled"] == "Goeyvaerts":
        return households()
    if task["Bundled"]:
        return ergmx.datasets.load(task["Bundled"])
    graph = igraph.Graph(n=task["Nodes"], edges=task["Ties"], directed=task["Directed"])
    for name, values in task["Attributes"].items():
        graph.vs[name] = values
    if task["Modes"]:
        graph.vs["type"] = [mode == 2 for mode in task["Modes"]]
    if task["Counts"]:
        graph.es["count"] = task["Counts"]
    if not task["Groups"]:
        return graph
    parts = [graph.induced_subgraph(nodes) for nodes in task["Groups"]]
    return ergmx.NetSeries(parts) if task["Series"] else ergmx.Networks(parts)


def export(graph: Any, _: dict[str, Any]) -> dict[str, Any]:
    attributes = {name: [str(value) for value in graph.vs[name]] for name in graph.vs.attributes()}
    return {"Nodes": graph.vcount(), "Ties": graph.get_edgelist(), "Directed": graph.is_directed(), "Attributes": attributes}


def mle(graph: Any, task: dict[str, Any]) -> dict[str, Any]:
    counts = {"response": "count", "reference": task["Reference"]} if task["Counts"] else {}
    try:
        fit = ergmx.ergm(graph, task["Formula"], seed=task["Seed"], bipartite=True if task["Modes"] else None, **counts)
    except ergmx.DegeneracyError:
        return {"Unfinished": True}
    return {"LogLik": float(fit.loglik), "Coef": [float(value) for value in fit.coef.values()]}


def bayes(graph: Any, task: dict[str, Any]) -> dict[str, Any]:
    fit = ergmx.bergm(graph, task["Formula"], main_iters=task["Draws"], aux_iters=task["Steps"], seed=task["Seed"])
    return {"Chains": numpy.asarray(fit.chains).tolist()}


def simulate(graph: Any, task: dict[str, Any]) -> dict[str, Any]:
    draws = ergmx.simulate(
        graph, task["Formula"], task["Coef"], nsim=task["Draws"], constraints=task["Constraint"] or None,
        output="stats", burnin=10 * task["Steps"], interval=task["Steps"], seed=task["Seed"],
    )
    return {"Chains": [numpy.asarray(draws).tolist()]}


def main() -> None:
    task = json.load(sys.stdin)
    graph = network(task)
    start = time.perf_counter()
    answer = {"export": export, "mle": mle, "bayes": bayes, "simulate": simulate}[task["Kind"]](graph, task)
    json.dump(answer | {"Seconds": time.perf_counter() - start}, sys.stdout)


if __name__ == "__main__":
    main()
