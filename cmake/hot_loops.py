"""Finds the hot loops and translates them to C, for both CMakeLists.txt and setup.py.

Usage: hot_loops.py flags | modules | obstacle | translator | translate MODULE C_FILE
"""

import contextlib
import importlib.util
import io
import os
import re
import sys
import zlib
from pathlib import Path

ROOT = Path(__file__).absolute().parents[1]

FLAGS = [
    "-O3",
    "-g0",
    "-DNDEBUG",
    "-fwrapv",
    "-fno-strict-aliasing",
    "-ffp-contract=off",  # a fused multiply-add rounds differently from Python
    "-fno-trapping-math",  # lets `max` run on vectors, and changes no result
    "--param=vect-max-version-for-alias-checks=32",
    # A loop over 16 lanes must reach the vectoriser whole: not unrolled, nor merged with another.
    "--param=max-completely-peel-times=4",
    "--param=unroll-jam-max-unroll=1",
]

_BOUNDS_CHECKS = os.environ.get("PSG_BOUNDS_CHECKS") == "1"
_PLAIN_IMPORT = re.compile(r"^from psg_patrol\.plain_loops import [\w, ]+$", re.MULTILINE)

# Nine tenths of the C is Cython's glue: each function that is neither inline nor one of ours.
# Leaving that unoptimised saves most of the compiler's time.
_GLUE = re.compile(
    r"^(?=static (?!CYTHON_INLINE)(?!.*__pyx_f_\d+psg_patrol).*\(.*\) ?\{$)", re.MULTILINE
)
_DEFINE_GLUE = """\
#if defined(__GNUC__) && !defined(__clang__)
#define PSG_GLUE __attribute__((optimize("O0")))
#else
#define PSG_GLUE
#endif
"""


def modules() -> list[str]:
    """The names of all modules that have a ``.pxd`` beside them."""
    declared = sorted(ROOT.glob("psg_patrol/**/*.pxd"))
    paths = [path.relative_to(ROOT) for path in declared if path.with_suffix(".py").is_file()]
    return [".".join(path.with_suffix("").parts) for path in paths]


def obstacle() -> str:
    """Why nothing is to be translated, if so."""
    if os.environ.get("PSG_COMPILE") == "0":
        return "PSG_COMPILE is 0"
    if os.name != "posix" or sys.maxsize < 2**32:
        return "they can be compiled only on 64-bit Linux and macOS"
    return "" if importlib.util.find_spec("Cython") else f"{sys.executable} has no Cython"


def translator() -> str:
    """What the C depends on, apart from this repository's files."""
    if obstacle():
        return "none"
    import Cython

    return f"Cython {Cython.__version__}, bounds checks: {_BOUNDS_CHECKS}"


def translate(module: str, c_file: Path) -> None:
    """Write the C for ``module``, or exit with Cython's messages."""
    import Cython
    from Cython.Compiler import Main

    source = ROOT.joinpath(*module.split(".")).with_suffix(".py")
    compiled_import = (  # on one line, so that the line numbers in messages stay right
        "from cython import nogil; from psg_patrol.hot_loops import warn_if_stale; "
        f"warn_if_stale(__file__, {zlib.crc32(source.read_bytes())})"
    )
    text, count = _PLAIN_IMPORT.subn(compiled_import, source.read_text(encoding="utf-8"))
    if count != 1:
        sys.exit(f"{source}: a hot loop needs one line `from psg_patrol.plain_loops import ...`")
    c_file.parent.mkdir(parents=True, exist_ok=True)
    c_file.unlink(missing_ok=True)  # Cython would not take it for its own, and refuse to replace it
    c_file.with_suffix(".py").write_text(text, encoding="utf-8")

    # Negative indices, % and // keep Python's meaning.
    directives = {
        "language_level": 3,
        "annotation_typing": False,
        "auto_pickle": False,
        "binding": False,
        "boundscheck": _BOUNDS_CHECKS,
        "initializedcheck": False,
    }
    if not Cython.__version__.startswith("0."):  # behave as Ubuntu 22.04's 0.29 does
        directives |= {"cpow": True, "legacy_implicit_noexcept": True}
    options = Main.CompilationOptions(
        Main.default_options,
        compiler_directives=directives,
        include_path=[str(ROOT)],
        output_file=str(c_file),
    )
    # Cython warns of each `inline` in a .pxd, though it honours them.
    with contextlib.redirect_stderr(io.StringIO()) as messages:
        result = Main.compile_single(str(c_file.with_suffix(".py")), options, module)
    if result.num_errors:
        c_file.unlink(missing_ok=True)
        sys.exit(f"{messages.getvalue()}\nCython {Cython.__version__} could not compile {source}")
    code = _GLUE.sub("PSG_GLUE ", c_file.read_text(encoding="utf-8"))
    c_file.write_text(_DEFINE_GLUE + code, encoding="utf-8")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["modules"]:
            print(*modules(), sep=";", end="")
        case ["flags"]:
            print(*FLAGS, sep=";", end="")
        case ["obstacle"]:
            print(obstacle(), end="")
        case ["translator"]:
            print(translator(), end="")
        case ["translate", module, c_file]:
            translate(module, Path(c_file))
        case _:
            sys.exit(__doc__)
