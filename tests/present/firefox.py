"""Prints a page with the system's Firefox, which Playwright cannot drive, through its Marionette protocol."""

import base64
import json
import socket
import subprocess
import time
from contextlib import contextmanager

PAPERS = {"A4": (21.0, 29.7), "Letter": (21.59, 27.94)}  # cm
_WHEN_DRAWN = """
const done = arguments[0];
const look = () => "shown" in document.body.dataset ? done() : setTimeout(look, 50);
look();
"""


class Firefox:
    def __init__(self, stream):
        self._stream = stream
        self._read()  # its greeting
        self._ask("WebDriver:NewSession")

    def _read(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))

    def _ask(self, name, **parameters):
        message = json.dumps([0, 1, name, parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._read()
        assert error is None, error
        return result

    def pdf(self, path, paper):
        self._ask("WebDriver:Navigate", url=path.as_uri())
        self._ask("WebDriver:ExecuteAsyncScript", script=_WHEN_DRAWN, args=[])
        size = dict(zip(("width", "height"), PAPERS[paper], strict=True))
        return base64.b64decode(self._ask("WebDriver:Print", page=size)["value"])


@contextmanager
def running(program, profile):
    """Offline, and on a port of its own choice, which it writes into its `profile`."""
    (profile / "user.js").write_text('user_pref("marionette.port", 0);', encoding="utf-8")
    arguments = [program, "--headless", "--offline", "--marionette", "--no-remote", "--profile", profile]
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        port, deadline = profile / "MarionetteActivePort", time.monotonic() + 120
        while not (port.exists() and port.read_bytes()):
            assert process.poll() is None and time.monotonic() < deadline, "Firefox did not start"
            time.sleep(0.1)
        with (
            socket.create_connection(("127.0.0.1", int(port.read_bytes())), 120) as link,
            link.makefile("rwb") as stream,
        ):
            yield Firefox(stream)
    finally:
        process.terminate()
        process.wait()
