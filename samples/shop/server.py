"""A toy shop to test: JSON over HTTP on a free loopback port. usage: server.py DATABASE"""

import json
import secrets
import sqlite3
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

Reply = tuple[int, dict[str, object]]


class Shop(BaseHTTPRequestHandler):
    database: sqlite3.Connection

    def respond(self) -> None:
        with self.database:
            status, answer = self.route()
        body = json.dumps(answer).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = respond

    def route(self) -> Reply:
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        request = f"{self.command} {self.path}"
        if request == "POST /login":
            return self.log_in(form.get("user", ""), form.get("password", ""))
        token = self.headers.get("Authorization", "").removeprefix("Bearer ")
        user = self.first("SELECT user FROM sessions WHERE token = ?", token)
        if user is None:
            return 401, {"error": "not logged in"}
        if request == "GET /me":
            return 200, {"user": user}
        if request == "POST /orders":
            return self.order(user, form.get("item", ""), form.get("quantity", "1"))
        return 404, {"error": "no such page"}

    def log_in(self, user: str, password: str) -> Reply:
        if self.first("SELECT password FROM users WHERE name = ?", user) != password:
            return 403, {"error": "wrong user or password"}
        token = secrets.token_hex(16)
        self.database.execute("INSERT INTO sessions VALUES (?, ?)", (token, user))
        return 200, {"token": token}

    def order(self, user: object, item: str, quantity: str) -> Reply:
        if not quantity.isdecimal() or not 0 < int(quantity) < 1000:
            return 400, {"error": "the quantity must be from 1 to 999"}
        taken = self.database.execute(
            "UPDATE stock SET quantity = quantity - :n WHERE item = :item AND quantity >= :n",
            {"item": item, "n": int(quantity)})
        if taken.rowcount == 0:
            return 409, {"error": f"{item} is out of stock"}
        added = self.database.execute(
            "INSERT INTO orders (user, item, quantity) VALUES (?, ?, ?)", (user, item, quantity))
        return 201, {"id": added.lastrowid, "item": item}

    def first(self, query: str, parameter: str) -> object:
        row = self.database.execute(query, (parameter,)).fetchone()
        return row[0] if row else None


if __name__ == "__main__":
    Shop.database = sqlite3.connect(sys.argv[1])
    server = HTTPServer(("127.0.0.1", 0), Shop)
    print(f"listening on port {server.server_port}", flush=True)
    server.serve_forever()
