"""The explorer: a local page on which each move of a control runs the study."""

import errno
import logging
import os
import socket
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress

from techladder import api as api
from techladder.errors import input_error
from techladder.preparing import loaded
from techladder.study.model import Study as Study
from techladder.study.reading import Source

HOST, FIRST_PORT = "127.0.0.1", 8350
log = logging.getLogger("techladder")


def explore(
    study: Source = "world",
    *,
    port: int | None = None,
    browser: bool = True,
    ready: Callable[[str], None] | None = None,
) -> None:
    """Serve the explorer on this machine alone, until Ctrl-C. `ready` is called with its address.

    Without a `port` it takes 8350, or any free one if that is in use; 0 also means any.
    """
    import uvicorn

    from techladder.explorer.runs import Runs
    from techladder.explorer.server import create_app

    runs = Runs(loaded(study))
    with _listening(port) as listener, suppress(KeyboardInterrupt):
        config = uvicorn.Config(
            create_app(runs), log_level="error", ws="none", limit_concurrency=64, timeout_graceful_shutdown=1
        )
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        if ready is None:
            log.warning(f"The explorer is at {address}")
        else:
            ready(address)
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        # On a thread of its own, the server also runs where a notebook already has an event loop.
        server = uvicorn.Server(config)
        serving = threading.Thread(target=server.run, args=([listener],), daemon=True)
        serving.start()
        try:
            while serving.is_alive():
                time.sleep(0.2)  # a join that Ctrl-C interrupts leaves the thread marked as ended
        finally:
            logging.getLogger("uvicorn.error").setLevel(logging.CRITICAL)  # a request that is cut short is no fault
            server.should_exit = True
            serving.join(3)


def _listening(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise input_error(f"--port {port}", "a port is a number from 0 to 65535.")
    try:
        listener = socket.create_server((HOST, FIRST_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        cause = (
            "it is in use, perhaps by another explorer"
            if error.errno == errno.EADDRINUSE
            else os.strerror(error.errno or 0).lower()
        )
        raise input_error(f"--port {port}", f"{cause}. Choose another, or leave --port out.") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each small reply waits 40 ms
    return listener
