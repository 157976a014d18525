"""Lists what the package offers to programs, in the form of test/stored/interface_v1.json."""

import contextlib
import hashlib
import importlib
import inspect
import io
import re
from pathlib import Path

from psg_patrol.cli.main import main

STORED = Path(__file__).with_name("stored")


def _output(*words):
    with contextlib.redirect_stdout(io.StringIO()) as stream, contextlib.suppress(SystemExit):
        main([str(word) for word in words])
    return stream.getvalue()


def _signature(function):
    """The arguments' names. ``*`` marks those given by name only, and ``=`` optional ones."""
    if not (inspect.isfunction(function) or inspect.isclass(function)):
        return []
    return [
        ("*" if p.kind is p.KEYWORD_ONLY else "") + name + ("" if p.default is p.empty else "=")
        for name, p in inspect.signature(function).parameters.items()
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]


def exported_names():
    found = {}
    for package in ("game", "strategies", "formats"):
        module = importlib.import_module(f"psg_patrol.{package}")
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{package}.{name}"] = _signature(thing)
            for member in dir(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    found[f"{package}.{name}.{member}"] = _signature(getattr(thing, member))
    return found


def flags_of():
    commands = re.findall(r"^    (\w+)", _output("--help"), re.MULTILINE)
    helps = {command: _output(command, "--help") for command in commands}
    pattern = re.compile(r"(?:^  |, )(--?[a-z][\w-]*)", re.MULTILINE)
    return {command: sorted(set(pattern.findall(text))) for command, text in helps.items()}


def definitions(root):
    paths = (path for kind in ("msg", "srv", "action") for path in root.glob(f"{kind}/*.{kind}"))
    return {path.name: re.sub(r"#.*", "", path.read_text()).split() for path in sorted(paths)}


def traces():
    plans = {
        "tour": ["example", "--algorithm", "tour"],
        "tour on a map": ["office", "--algorithm", "tour"],
        "saved strategy": [
            STORED / "sites_v1.yaml",
            "--strategy-file",
            STORED / "strategy_v1.json",
        ],
    }
    texts = {
        name: _output("plan", *plan, "--seed", 1, "--visits", 500) for name, plan in plans.items()
    }
    assert all(text.count("\n") == 501 for text in texts.values())
    return {name: hashlib.sha256(text.encode()).hexdigest() for name, text in texts.items()}
