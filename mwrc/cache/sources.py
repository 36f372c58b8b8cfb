"""Find the code that a job depends on by following its imports."""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, packages_distributions, version
from pathlib import Path

from mwrc.cache.files import file_digest

ROOT = Path(__file__).resolve().parents[2]  # the folder that holds the package
# Distributions whose version counts when a module is imported, where that is not just its name.
_DISTRIBUTIONS = {
    "cvxpy": ("cvxpy", "clarabel"),
    "matplotlib": ("matplotlib", "fonttools", "pillow"),
    "numba": ("numba", "llvmlite"),
    "yaml": ("pyyaml",),
}
_BETWEEN_DEFINITIONS = b"\n\n\n"


@cache
def code_of(modules: tuple[str, ...]) -> tuple[dict[str, str], dict[str, str]]:
    """The digest of every file that `modules` can load, and the version of every library."""
    seen: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen:
            seen.add(module)
            waiting += _imported_by(module)
    files = [path for module in seen for path in _files_of(module)]
    libraries = {module.partition(".")[0] for module in seen} - sys.stdlib_module_names - {"mwrc"}
    return (
        {path.relative_to(ROOT).as_posix(): _digest(path) for path in sorted(files)},
        {name: _version(name) for key in libraries for name in _DISTRIBUTIONS.get(key, (key,))},
    )


_digest = cache(file_digest)


@cache
def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:  # PIL comes with pillow; this look-up is too slow to go first
        return " ".join(map(version, sorted(packages_distributions().get(library, []))))


@cache
def _files_of(module: str) -> list[Path]:
    """A module of mwrc, then the data beside it that has its name, such as page.html."""
    if module.partition(".")[0] != "mwrc":
        return []
    stem = ROOT.joinpath(*module.split("."))
    for source in (stem / "__init__.py", stem.with_suffix(".py")):
        if source.is_file():
            template = source.with_suffix(".html")
            return [source, template] if template.is_file() else [source]
    return []  # a name inside a module


@cache
def _imported_by(module: str) -> list[str]:
    if not (files := _files_of(module)):
        return []
    package = module if files[0].name == "__init__.py" else module.rpartition(".")[0]
    found = list(_imports(_up_to_last_import(files[0]), package))
    return [*found, module.rpartition(".")[0]] if "." in module else found


def _up_to_last_import(path: Path) -> list[ast.stmt]:
    """Its statements so far. Parsing all of every file would take a seventh of a dry run."""
    source = path.read_bytes()
    end = source.find(_BETWEEN_DEFINITIONS, max(source.rfind(b"import"), 0))
    if end >= 0:
        with suppress(SyntaxError):  # that was inside a statement
            return ast.parse(source[:end]).body
    return ast.parse(source, path).body


def _imports(nodes: Iterable[ast.AST], package: str) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            anchor = package.rsplit(".", node.level - 1)[0] if node.level else None
            origin = ".".join(filter(None, (anchor, node.module)))
            yield from (origin, *(f"{origin}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            yield from _imports(node.orelse, package)
        elif not isinstance(node, ast.expr):
            yield from _imports(ast.iter_child_nodes(node), package)
