"""A shop that charges a card, mails a receipt and tells its listeners.

usage: shop.py PORT PAYMENTS_URL SMTP_PORT
"""

import json
import queue
import smtplib
import sys
import urllib.error
import urllib.request
import uuid
from email.message import EmailMessage
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

PORT, PAYMENTS, SMTP_PORT = sys.argv[1:]
PRICES = {"tea": 3, "coffee": 4}
STATUSES = {"paid": 201, "declined": 402, "failed": 502}
orders: dict[str, dict] = {}
listeners: list[queue.Queue] = []


def charge(order: dict) -> str:
    """Returns the order's new state. The reference lets a repeated request charge only once."""
    body = {"reference": order["id"], "customer": order["customer"], "amount": order["amount"]}
    request = urllib.request.Request(f"{PAYMENTS}/charges", json.dumps(body).encode(),
                                     {"Content-Type": "application/json"})
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(2):
        try:
            with opener.open(request, timeout=10):
                return "paid"
        except OSError as error:
            if isinstance(error, urllib.error.HTTPError) and error.code == 402:
                return "declined"
    return "failed"


def send_receipt(order: dict) -> None:
    mail = EmailMessage()
    mail["From"], mail["To"] = "shop@example.test", order["customer"]
    mail["Subject"] = f"Your {order['item']}"
    mail.set_content(f"You paid {order['amount']} €.\n"
                     f"See http://127.0.0.1:{PORT}/orders/{order['id']}.")
    with smtplib.SMTP("127.0.0.1", int(SMTP_PORT), "localhost") as server:
        server.send_message(mail)


class Shop(BaseHTTPRequestHandler):
    def answer(self, status: int, body: dict) -> None:
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_POST(self) -> None:
        wish = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        order = {"id": uuid.uuid4().hex, "customer": wish["customer"], "item": wish["item"],
                 "amount": PRICES[wish["item"]]}
        order["state"] = charge(order)
        orders[order["id"]] = order
        if order["state"] == "paid":
            send_receipt(order)
        for listener in list(listeners):
            listener.put(order)
        self.answer(STATUSES[order["state"]], order)

    def do_GET(self) -> None:
        if self.path == "/live":
            self.stream_orders()
        elif order := orders.get(self.path.removeprefix("/orders/")):
            self.answer(200, order)
        else:
            self.answer(404, {"error": "no such order"})

    def stream_orders(self) -> None:
        listener: queue.Queue = queue.Queue()
        listeners.append(listener)  # before the answer, so that a connected client misses nothing
        try:
            self.send_response(200)
            self.send_header("Content-Type", "text/event-stream")
            self.end_headers()
            while True:
                self.wfile.write(f"event: order\ndata: {json.dumps(listener.get())}\n\n".encode())
        except OSError:
            listeners.remove(listener)


ThreadingHTTPServer(("127.0.0.1", int(PORT)), Shop).serve_forever()
