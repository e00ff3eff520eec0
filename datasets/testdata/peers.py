"""Write the fixtures with networkx, igraph and openpyxl, and read our files with the first two.

    python peers.py write FOLDER    write the fixtures
    python peers.py read FILE       print what each library reads, as JSON

requirements.txt has the versions that wrote the fixtures beside this script.
"""

import datetime
import json
import sys
from pathlib import Path
from typing import Any

import igraph
import networkx
import openpyxl

LABELS = ["007", "Zoë Li", "<b> & co", "=1+1", "李"]
AGES = [41.5, 30, 28, 35, 52]
TEAMS = ["red", "blue", "red", "01", "blue"]
TIES = [(0, 1), (1, 2), (3, 0)]
WEIGHTS = [2.5, 1.0, 3.0]


def write_networkx(folder: Path, kind: str) -> None:
    graph: Any = networkx.DiGraph() if kind == "directed" else networkx.Graph()
    for label, age, team in zip(LABELS, AGES, TEAMS):
        graph.add_node(label, age=age, team=team)
    for (tail, head), weight in zip(TIES, WEIGHTS):
        graph.add_edge(LABELS[tail], LABELS[head], weight=weight)
    networkx.write_graphml(graph, folder / f"networkx-{kind}.graphml")
    networkx.write_gml(graph, folder / f"networkx-{kind}.gml")
    for label in LABELS:
        del graph.nodes[label]["age"]  # networkx writes only text to Pajek
    networkx.write_pajek(graph, folder / f"networkx-{kind}.net")


def write_igraph(folder: Path, kind: str) -> None:
    graph = igraph.Graph(n=len(LABELS), edges=TIES, directed=kind == "directed")
    graph.vs["name"], graph.vs["age"], graph.vs["team"] = LABELS, AGES, TEAMS
    graph.es["weight"] = WEIGHTS
    graph.write_graphml(str(folder / f"igraph-{kind}.graphml"))
    graph.write_gml(str(folder / f"igraph-{kind}.gml"))
    graph.write_pajek(str(folder / f"igraph-{kind}.net"))


def write_two_modes(folder: Path) -> None:
    graph = igraph.Graph.Bipartite([0, 1, 0, 1, 1], [(0, 1), (2, 1), (2, 4)])
    graph.vs["name"] = ["a", "x", "b", "y", "z"]
    graph.write_graphml(str(folder / "igraph-two-mode.graphml"))
    graph.write_pajek(str(folder / "igraph-two-mode.net"))


def write_workbook(folder: Path) -> None:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    ids = [7, *LABELS[1:]]
    born = [datetime.date(1980 + i, 2, 1) for i in range(len(ids))]
    sheets: dict[str, list[Any]] = {
        "Ties": [["Who asks whom"], [], ["From", "To", "Weight"]]
        + [[ids[t], ids[h], w] for (t, h), w in zip(TIES, WEIGHTS)],
        "People": [["id", "age", "team"], *zip(ids, AGES, TEAMS)],
        "Dates": [["id", "born", "left"], *zip(ids, born, [True, None, "#N/A", False, False])],
        "Sociomatrix": [[None, "a", "b", "c"], ["a", None, 1, 0], ["b", 1, None, "#N/A"], ["c", 0, "NA"]],
        "distance": [[None, "c", "b", "a"], ["c", 0, 1.5, 2], ["b", 1.5, 0, 3], ["a", 2, 3, 0]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in sheet.iter_rows():
            for cell in cells:
                if cell.value == 7:
                    cell.number_format = "000"
                elif cell.value == "=1+1":
                    cell.data_type = "s"
    book.create_sheet("Formula").append(["a", "=A1"])
    book.save(folder / "openpyxl.xlsx")


def read(path: str) -> dict[str, Any]:
    is_pajek = path.endswith(".net")
    first = networkx.read_pajek(path) if is_pajek else networkx.read_graphml(path)
    second = igraph.Graph.Read_Pajek(path) if is_pajek else igraph.Graph.Read_GraphML(path)
    labels = second.vs["name"]
    return {
        "networkx": {
            "directed": first.is_directed(),
            "labels": list(first.nodes),
            "ties": list(first.edges()),
            "ages": [] if is_pajek else [age for _, age in first.nodes(data="age")],
        },
        "igraph": {
            "directed": second.is_directed(),
            "labels": labels,
            "ties": [(labels[t], labels[h]) for t, h in second.get_edgelist()],
            "ages": [] if is_pajek else second.vs["age"],
        },
    }


def main() -> None:
    command, path = sys.argv[1:]
    if command == "read":
        print(json.dumps(read(path)))
        return
    for kind in ("directed", "undirected"):
        write_networkx(Path(path), kind)
        write_igraph(Path(path), kind)
    write_two_modes(Path(path))
    write_workbook(Path(path))


if __name__ == "__main__":
    main()
