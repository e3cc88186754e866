"""Serves a folder over HTTPS on the loopback address, finding each file by its name alone.

Usage: serve.py FOLDER CERTIFICATE KEY. It prints its port, and logs requests to standard error.
"""

import ssl
import sys
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

folder, certificate, key = sys.argv[1:]
files: dict[str, Path] = {path.name.lower(): path for path in Path(folder).iterdir()}


class ByName(SimpleHTTPRequestHandler):
    def translate_path(self, path: str) -> str:
        return str(files.get(Path(path).name.lower(), Path(folder, "absent")))


server = HTTPServer(("127.0.0.1", 0), ByName)
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain(certificate, key)
server.socket = context.wrap_socket(server.socket, server_side=True)
print(server.server_port, flush=True)
server.serve_forever()
