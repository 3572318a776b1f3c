"""A web server on this machine, for the tests of downloads."""

import os
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest.mock import patch


@contextmanager
def serving(body=b"", *, status=200, length="true", hang=False):
    """Yields the address, and the list of paths asked for. `length` may be a number or None."""
    asked, done = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if hang:
                done.wait()
                return
            self.send_response(status if isinstance(status, int) else status[len(asked) - 1])
            if length is not None:
                self.send_header("Content-Length", str(len(body) if length == "true" else length))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            with patch.dict(os.environ, no_proxy="127.0.0.1"):
                yield f"http://127.0.0.1:{server.server_port}", asked
        finally:
            done.set()
            server.shutdown()
