"""The Sphinx extension: static outputs, their scripts, and no stale numbers."""

import hashlib
import os
import re
import shutil
from importlib.metadata import distributions
from importlib.resources import files
from pathlib import Path
from typing import Any

import zmq
from docutils import nodes
from nbclient import NotebookClient
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from capelin_lib._paths import DATA, PACKAGE
from capelin_lib.datasets._fetch import fetch_all
from capelin_lib.teaching._page import MODE_VARIABLE, asset, chart_script

__all__ = ["setup"]


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ[MODE_VARIABLE] = "static"  # the chapters' kernels inherit it
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # they run side by side, a core each
    _encrypt_kernels()
    app.connect("builder-inited", _read_in_parallel)
    app.connect("doctree-read", _allow_tags)
    app.connect("doctree-resolved", _plain_exercise_titles)
    app.add_css_file("capelin.css")
    app.connect("config-inited", _use_local_mathjax)
    app.connect("builder-inited", _copy_mathjax)
    app.connect("builder-inited", _fetch_data)
    app.connect("builder-inited", _write_assets)
    app.connect("env-get-outdated", _rerun_if_inputs_changed)
    app.connect("html-page-context", _add_scripts)
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True}


def _encrypt_kernels() -> None:
    """Otherwise each kernel warns that it runs unencrypted. MyST-NB has no setting for this."""
    create = NotebookClient.create_kernel_manager

    def create_encrypted(client: NotebookClient) -> Any:
        manager = create(client)
        if zmq.has("curve") and manager.has_trait("transport_encryption"):
            manager.set_trait("transport_encryption", "auto")
        return manager

    setattr(NotebookClient, "create_kernel_manager", create_encrypted)  # noqa: B010


def _read_in_parallel(app: Sphinx) -> None:
    """Reading a chapter runs it, and the jupyter-book command has no option for jobs."""
    app.parallel = app.parallel if app.parallel > 1 else min(os.cpu_count() or 1, 4)
    if numbering := app.extensions.get("sphinx_multitoc_numbering"):
        numbering.parallel_read_safe = True  # it does not say, but works only after the reading


def _allow_tags(app: Sphinx, doctree: nodes.document) -> None:
    """Sphinx wraps an equation of several lines in an environment that forbids a number."""
    for equation in doctree.findall(nodes.math_block):
        if r"\tag{" in equation.astext():
            equation["nowrap"] = True
            equation[:] = [
                nodes.Text(rf"\begin{{equation*}}{equation.astext().strip()}\end{{equation*}}")
            ]


def _plain_exercise_titles(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Drop the brackets, and the link that catches a click meant to unfold the solution."""
    for title in doctree.findall(nodes.title):
        if found := re.fullmatch(r"(Solution to\s+)?Exercise\s+\((\S+) (.+)\)", title.astext()):
            solution, number, name = found.groups()
            text = f"Solution to exercise {number}" if solution else f"Exercise {number}. {name}"
            title[:] = [nodes.Text(text)]


def _use_local_mathjax(app: Sphinx, config: Config) -> None:
    config.mathjax_path = "mathjax/tex-chtml.js"


def _copy_mathjax(app: Sphinx) -> None:
    """The package's own extension copies all 24 MB on every build, and forbids parallel reading."""
    source = Path(str(files("sphinx-mathjax-offline") / "static" / "mathjax"))
    target = Path(app.outdir, "_static", "mathjax")
    if app.builder.format == "html" and not (target / "tex-chtml.js").exists():
        for folder in (path for path in source.iterdir() if path.is_dir()):
            shutil.copytree(folder, target / folder.name, dirs_exist_ok=True)
        shutil.copy(source / "tex-chtml.js", target)


def _write_assets(app: Sphinx) -> None:
    if app.builder.format != "html":
        return
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    for name, text in {
        "capelin.css": asset("outputs.css") + asset("site.css"),
        "capelin-explorer.js": chart_script() + asset("player.js"),
        "capelin-check.js": asset("selfcheck.js"),
    }.items():
        (static / name).write_text(text, "utf-8")


def _fetch_data(app: Sphinx) -> None:
    """Download here, once, so that no chapter waits on the network and all see the same files."""
    fetch_all()
    os.environ["CAPELIN_OFFLINE"] = "1"


def _fingerprint() -> str:
    """A digest of everything but the chapters that a computed number can depend on."""
    digest = hashlib.sha256()
    for path in sorted([*PACKAGE.rglob("*.py"), *DATA.rglob("*.csv"), *DATA.rglob("*.json")]):
        digest.update(path.read_bytes())
    digest.update(repr(sorted(f"{d.name} {d.version}" for d in distributions())).encode())
    digest.update(repr([isinstance(found, Path) for found in fetch_all().values()]).encode())
    return digest.hexdigest()


def _rerun_if_inputs_changed(app: Sphinx, env: BuildEnvironment, *_: Any) -> list[str]:
    """Sphinx watches only the pages, and would keep numbers from an older library."""
    before, now = getattr(env, "capelin_fingerprint", None), _fingerprint()
    vars(env)["capelin_fingerprint"] = now
    return [] if before == now else sorted(env.found_docs)


def _add_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    for kind in ("capelin-explorer", "capelin-check"):
        if f'class="{kind}"' in context.get("body", ""):
            app.add_js_file(f"{kind}.js", loading_method="defer")


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The theme declares its unused Thebe constants twice: a script error on every page."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes.get('body', '')}".lower()
    ]
