"""A circuit's units as a networkx graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _arguments, _native

if TYPE_CHECKING:
    import networkx

_KINDS = {
    "add": "adder",
    "subtract": "adder",
    "multiply": "multiplier",
    "product": "multiplier",
    "conjugate": "conjugator",
}


def to_networkx(design: _native.Design, ports: bool) -> networkx.DiGraph[str]:
    graph: networkx.DiGraph[str] = _arguments.optional_package("networkx").DiGraph(name=design.name)
    nets, drivers = _native.nets(design)
    for net in nets:
        name, operation = net["name"], net["operation"]
        if not ports and operation not in _KINDS:
            continue
        operands = [nets[position]["name"] for position in net["operands"]]
        # GraphML and GEXF hold neither lists nor `None`.
        graph.add_node(
            name,
            kind=_KINDS.get(operation, operation),
            operation=operation,
            stage=net["stage"],
            row=net["row"],
            operands=" ".join(operands),
            constant=net["constant"] or "",
        )
        graph.add_edges_from((operand, name) for operand in operands if operand in graph)
    for k, position in enumerate(drivers if ports else []):
        driver = nets[position]["name"]
        graph.add_node(
            f"y{k}",
            kind="output",
            operation="output",
            stage=design.stages + 1,
            row=k,
            operands=driver,
            constant="",
        )
        graph.add_edge(driver, f"y{k}")
    return graph
