"""Talks to `partc lsp` as an editor does. In a text, ‸ marks the cursor."""

import itertools
import json
import os
import subprocess
import tempfile
import threading

from harness import PARTC

PATIENCE = 120  # seconds, after which a server that hangs is ended and its test fails


def position(text, index):
    """The protocol's position of an index into the text."""
    before = text[:index].split("\n")
    return {"line": len(before) - 1,
            "character": len(before[-1].encode("utf-16-le", "surrogatepass")) // 2}


def covered(text, extent):
    """The text within a range of one line."""
    start, end = extent["start"], extent["end"]
    assert start["line"] == end["line"]
    line = text.split("\n")[start["line"]].encode("utf-16-le", "surrogatepass")
    return line[2 * start["character"]:2 * end["character"]].decode("utf-16-le")


class Client:
    def __init__(self, folder, *flags):
        self.folder = folder
        self.errors = tempfile.TemporaryFile()
        self.process = subprocess.Popen(
            [PARTC, "lsp", *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=self.errors, env={**os.environ, "LC_ALL": "C"})
        self.watchdog = threading.Timer(PATIENCE, self.process.kill)
        self.watchdog.daemon = True
        self.watchdog.start()
        self.numbers = itertools.count(1)
        self.versions, self.published = {}, {}

    def __enter__(self):
        self.capabilities = self.request("initialize", capabilities={})["result"]["capabilities"]
        return self

    def __exit__(self, failure, *_):
        if failure:
            self.process.kill()
            return
        assert self.request("shutdown")["result"] is None
        self.notify("exit")
        assert self.finish() == (0, "")

    def finish(self):
        self.process.communicate()
        self.watchdog.cancel()
        return self.process.returncode, self.complaints()

    def complaints(self):
        self.errors.seek(0)
        return self.errors.read().decode(errors="replace")

    def send(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self):
        header = self.process.stdout.readline()
        assert header.startswith(b"Content-Length: "), self.complaints()
        assert self.process.stdout.readline() == b"\r\n"
        message = json.loads(self.process.stdout.read(int(header.split()[1])).decode())
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
        return message

    def notify(self, method, **parameters):
        self.send(json.dumps({"jsonrpc": "2.0", "method": method, "params": parameters}).encode())

    def request(self, method, **parameters):
        number = next(self.numbers)
        self.send(json.dumps({"jsonrpc": "2.0", "id": number, "method": method,
                              "params": parameters}).encode())
        return next(message for message in iter(self.receive, None) if message.get("id") == number)

    def uri(self, name):
        return name if name.startswith("untitled:") else (self.folder / name).as_uri()

    def identify(self, name):
        self.versions[name] = next(self.numbers)
        return {"uri": self.uri(name), "version": self.versions[name]}

    def open(self, name, text, language=""):
        self.notify("textDocument/didOpen",
                    textDocument={**self.identify(name), "languageId": language, "text": text})

    def change(self, name, *changes):
        self.notify("textDocument/didChange", textDocument=self.identify(name),
                    contentChanges=changes)

    def diagnostics(self, name):
        """Those of the newest version."""
        while self.published.get(self.uri(name), {}).get("version") != self.versions[name]:
            self.receive()
        return self.published.pop(self.uri(name))["diagnostics"]

    def ask(self, method, name, **parameters):
        return self.request(f"textDocument/{method}", textDocument={"uri": self.uri(name)},
                            **parameters)["result"]

    def ask_at(self, method, name, text):
        self.open(name, text.replace("‸", ""))
        return self.ask(method, name, position=position(text, text.index("‸")))
