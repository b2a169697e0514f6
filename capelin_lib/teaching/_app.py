"""An app: one Python function behind a form, which runs both in JupyterLab and in the page."""

from collections.abc import Callable
from html import escape
from typing import Any

from capelin_lib import _parts as parts
from capelin_lib._parts import Part
from capelin_lib.teaching._page import Output, asset, is_static

#: A file's name and content.
File = tuple[str, bytes]
#: From the reader's answers so far, and any file, to all that the app shows.
View = Callable[[dict[str, Any], File | None], list[Part]]


def app(view: View, name: str, title: str, *, takes_file: bool = False) -> Any:
    """The page imports `view` by its `name`, ``module:function``. JupyterLab just calls it."""
    chooser = '<label><span>Choose a file, or drop it here</span><input type="file"></label>'
    shell = (
        f'<div class="capelin-app" role="group" aria-label="{escape(title)}" data-app="{name}" '
        f'data-lm-suppress-shortcuts="true"><p class="capelin-title">{escape(title)}</p>'
        f'{chooser * takes_file}<div class="capelin-app-output" aria-live="polite"></div></div>'
    )
    return Output(shell, title) if is_static() else _widget(view, shell)


def _widget(view: View, html: str) -> Any:
    import anywidget
    import traitlets

    class App(anywidget.AnyWidget):
        _esm = asset("parts.js") + asset("app-widget.js")
        _css = asset("outputs.css")
        shell = traitlets.Unicode(html).tag(sync=True)
        answers: Any = traitlets.Dict().tag(sync=True)

    name, content = "", bytearray()

    def receive(widget: App, message: dict[str, Any], buffers: list[memoryview]) -> None:
        nonlocal name
        if "start" in message:
            name, content[message["start"] :] = message["name"], buffers[0]
            return
        try:
            shown = view(message["answers"], (name, bytes(content)) if name else None)
        except Exception as error:  # JupyterLab would hide it, and leave the form waiting
            shown = [parts.text("error", f"{type(error).__name__}: {error}")]
        widget.send({"id": message["id"], "parts": shown})

    widget = App()
    widget.on_msg(receive)
    return widget
