"""The table of parameters in docs/nodes.md. ``python -m psg_patrol.options.manual`` prints it."""

from __future__ import annotations

from psg_patrol.options.base import Option
from psg_patrol.options.groups import SitesOptions
from psg_patrol.options.nodes import NODE_OPTIONS, PARAMETERS


def parameter_table() -> str:
    """Every parameter, in Markdown."""
    head = ["| Parameter | Nodes | Default | Values | Meaning |", "|---|---|---|---|---|"]
    return "\n".join([*head, *(_row(*entry) for entry in PARAMETERS.items())])


def _row(name: str, option: Option) -> str:
    label = f"`{name}` (live)" if option.live else f"`{name}`"
    nodes = ", ".join(node for node, kind in NODE_OPTIONS.items() if name in kind.declared())
    if name in SitesOptions.declared():
        nodes = "all with sites"
    default = "" if option.default is None else str(option.default).replace("True", "true")
    cells = label, nodes, default.replace("False", "false"), option.type.allowed, option.description
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    print(parameter_table())
