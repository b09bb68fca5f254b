"""A toy shop to test: JSON over HTTP on loopback. usage: server.py DATABASE PORT"""

import json
import secrets
import sqlite3
import sys
from http.cookies import SimpleCookie
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

Reply = tuple[int, dict[str, object]]


class Shop(BaseHTTPRequestHandler):
    database: sqlite3.Connection
    new_cookie = ""

    def respond(self) -> None:
        with self.database:
            status, answer = self.route()
        body = json.dumps(answer).encode()
        self.send_response(status)
        if self.new_cookie:
            self.send_header("Set-Cookie", self.new_cookie)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = respond

    def route(self) -> Reply:
        body = self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()
        request = f"{self.command} {self.path}"
        if request == "POST /login":
            form = dict(parse_qsl(body))
            return self.log_in(form.get("user", ""), form.get("password", ""))
        cookie = SimpleCookie(self.headers["Cookie"]).get("session")
        token = cookie.value if cookie else ""
        user = self.first("SELECT user FROM sessions WHERE token = ?", token)
        if user is None:
            return 401, {"error": "not logged in"}
        if request == "GET /me":
            return 200, {"user": user}
        if request == "POST /logout":
            self.database.execute("DELETE FROM sessions WHERE token = ?", (token,))
            return 200, {}
        if request == "POST /orders":
            return self.order(user, body)
        return 404, {"error": "no such page"}

    def log_in(self, user: str, password: str) -> Reply:
        if self.first("SELECT password FROM users WHERE name = ?", user) != password:
            return 403, {"error": "wrong user or password"}
        token = secrets.token_hex(16)
        self.database.execute("INSERT INTO sessions VALUES (?, ?)", (token, user))
        self.new_cookie = f"session={token}; HttpOnly"
        return 200, {"user": user}

    def order(self, user: object, body: str) -> Reply:
        try:
            order = json.loads(body)
            item, quantity = str(order["item"]), order["quantity"]
        except (ValueError, KeyError, TypeError):
            return 400, {"error": "an order is JSON with an item and a quantity"}
        if quantity not in range(1, 1000):
            return 400, {"error": "the quantity must be from 1 to 999"}
        taken = self.database.execute(
            "UPDATE stock SET quantity = quantity - :n WHERE item = :item AND quantity >= :n",
            {"item": item, "n": quantity})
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
    HTTPServer(("127.0.0.1", int(sys.argv[2])), Shop).serve_forever()
