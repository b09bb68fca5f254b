CREATE TABLE books (
    isbn text PRIMARY KEY,
    title text NOT NULL,
    details jsonb NOT NULL
);
CREATE TABLE loans (
    id bigint GENERATED ALWAYS AS IDENTITY,
    isbn text NOT NULL UNIQUE REFERENCES books,
    reader text NOT NULL
);

INSERT INTO books VALUES
    ('0141439513', 'Pride and Prejudice', '{"tags": ["novel"]}'),
    ('0486284956', 'Walden', '{"tags": ["essay"], "signed": true}');
