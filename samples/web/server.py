"""A toy lending library to test: HTML pages on loopback. usage: server.py SESSIONS_FOLDER PORT

Each session is a file, so that it outlives the server. Loans are kept in memory.
"""

import html
import secrets
import sys
from dataclasses import dataclass
from http.cookies import SimpleCookie
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from string import Template
from urllib.parse import parse_qsl, urlsplit

PAGES = Path(__file__).parent / "pages"
PASSWORDS = {"ann": "open-sesame"}


@dataclass
class Book:
    title: str
    author: str
    year: int
    borrower: str = ""


BOOKS = {
    "1": Book("Emma", "Jane Austen", 1815),
    "2": Book("Persuasion", "Jane Austen", 1817),
    "3": Book("Les Misérables", "Victor Hugo", 1862),
    "4": Book("Чайка", "Антон Чехов", 1896),
}


class Markup(str):
    """Text that is HTML already."""


def render(page: str, **values: object) -> Markup:
    """Fills in a file of PAGES, escaping every value that is not Markup."""
    template = Template((PAGES / f"{page}.html").read_text(encoding="utf-8"))
    return Markup(template.substitute({
        name: value if isinstance(value, Markup) else html.escape(str(value))
        for name, value in values.items()}))


def catalogue(search: str) -> Markup:
    rows = (render("row", id=key, title=book.title, author=book.author,
                   status=f"Lent to {book.borrower}" if book.borrower else "On the shelf",
                   disabled="disabled" if book.borrower else "")
            for key, book in BOOKS.items()
            if search.casefold() in f"{book.title} {book.author}".casefold())
    return render("catalogue", search=search, rows=Markup("".join(rows)))


class Library(BaseHTTPRequestHandler):
    sessions: Path

    def respond(self) -> None:
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()
        fields = dict(parse_qsl(body or url.query))
        request = f"{self.command} {url.path}"
        user = self.user()
        book = BOOKS.get(fields.get("id", ""))
        if request == "POST /return-all":
            for book in BOOKS.values():
                book.borrower = ""
            self.send(200, "", {})
        elif request == "POST /login":
            self.log_in(fields.get("user", ""), fields.get("password", ""))
        elif not user:
            self.show(200, "Sign in", render("login", problem=""))
        elif request == "GET /":
            self.show(200, "Catalogue", catalogue(fields.get("search", "")))
        elif request == "GET /book" and book:
            self.show(200, book.title, render("book", author=book.author, year=book.year))
        elif request == "POST /borrow" and book:
            book.borrower = book.borrower or user
            self.send(303, "", {"Location": "/"})
        else:
            self.show(404, "No such page", Markup())

    do_GET = do_POST = respond

    def user(self) -> str:
        """Returns who is signed in, or an empty string."""
        cookie = SimpleCookie(self.headers["Cookie"]).get("session")
        for session in self.sessions.glob("*"):
            if cookie and session.name == cookie.value:
                return session.read_text()
        return ""

    def log_in(self, user: str, password: str) -> None:
        if PASSWORDS.get(user) != password:
            self.show(403, "Sign in", render("login", problem="Wrong user or password."))
            return
        token = secrets.token_hex(16)
        self.sessions.mkdir(mode=0o700, parents=True, exist_ok=True)
        (self.sessions / token).write_text(user)
        self.send(303, "", {"Location": "/", "Set-Cookie": f"session={token}; HttpOnly"})

    def show(self, status: int, title: str, content: Markup) -> None:
        user = self.user()
        page = render("layout", title=title, content=content,
                      account=f"Signed in as {user}" if user else "Not signed in")
        self.send(status, page, {"Content-Type": "text/html; charset=utf-8"})

    def send(self, status: int, text: str, headers: dict[str, str]) -> None:
        body = text.encode()
        self.send_response(status)
        for name, value in {**headers, "Content-Length": str(len(body))}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


if __name__ == "__main__":
    Library.sessions = Path(sys.argv[1])
    ThreadingHTTPServer(("127.0.0.1", int(sys.argv[2])), Library).serve_forever()
