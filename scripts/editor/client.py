"""A client of the Language Server Protocol, with one open file."""

import json
import queue
import subprocess
import threading

PATIENCE = 900
CONTENT_MODIFIED, CANCELLED = -32801, -32802


class Editor:
    """Places are offsets in `text`, which must be ASCII."""

    def __init__(self, command, path, options):
        self.uri, self.text, self.version, self.requests = path.as_uri(), path.read_text(), 0, 0
        root = path.parent.parent
        self.server = subprocess.Popen(command, cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.inbox = queue.Queue()
        threading.Thread(target=self.listen, daemon=True).start()
        markdown = ["markdown"]
        capabilities = {
            "experimental": {"serverStatusNotification": True},
            "textDocument": {
                "diagnostic": {},
                "hover": {"contentFormat": markdown},
                "completion": {"completionItem": {"documentationFormat": markdown}},
            },
        }
        self.request("initialize", rootUri=root.as_uri(), capabilities=capabilities, initializationOptions=options)
        self.send(method="initialized", params={})
        while not (status := self.receive().get("params", {})).get("quiescent"):
            pass
        assert status["health"] != "error", status
        document = {"uri": self.uri, "languageId": "rust", "version": 0, "text": self.text}
        self.send(method="textDocument/didOpen", params={"textDocument": document})

    def close(self):
        self.server.terminate()
        self.server.wait()

    def listen(self):
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            self.inbox.put(json.loads(self.server.stdout.read(int(header.split()[1]))))
        self.inbox.put(None)

    def receive(self):
        message = self.inbox.get(timeout=PATIENCE)
        assert message, "the server has ended"
        if "method" in message and "id" in message:
            self.send(id=message["id"], result=None)
        return message

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def request(self, method, **params):
        while True:
            self.requests += 1
            self.send(id=self.requests, method=method, params=params)
            while "method" in (answer := self.receive()) or answer["id"] != self.requests:
                pass
            if "error" not in answer:
                return answer["result"]
            assert answer["error"]["code"] in (CONTENT_MODIFIED, CANCELLED), answer

    def write(self, text):
        self.text, self.version = text, self.version + 1
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.send(method="textDocument/didChange", params=params)

    def ask(self, question, offset, **more):
        before = self.text[:offset].split("\n")
        position = {"line": len(before) - 1, "character": len(before[-1])}
        document = {"uri": self.uri}
        return self.request(f"textDocument/{question}", textDocument=document, position=position, **more)

    def offset(self, position):
        lines = self.text.split("\n")[: position["line"]]
        return sum(len(line) + 1 for line in lines) + position["character"]

    def starts(self, locations):
        """A place in another file is given as that file."""
        start = lambda it: self.offset(it["range"]["start"]) if it["uri"] == self.uri else it["uri"]
        return {start(location) for location in locations or []}

    def hover(self, offset):
        return (self.ask("hover", offset) or {"contents": {"value": ""}})["contents"]["value"]

    def definitions(self, offset):
        return self.starts(self.ask("definition", offset))

    def references(self, offset):
        return self.starts(self.ask("references", offset, context={"includeDeclaration": True}))

    def completions(self, offset):
        items = (self.ask("completion", offset) or {"items": []})["items"]
        return {item["label"]: item for item in items}

    def errors(self):
        """The start and the message of each."""
        items = self.request("textDocument/diagnostic", textDocument={"uri": self.uri})["items"]
        return [(self.offset(it["range"]["start"]), it["message"]) for it in items if it["severity"] <= 2]
