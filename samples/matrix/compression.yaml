description: >
  One round trip for each level and size. Add `-j 4` to run them side by side;
  the tests that rewrite one archive still take turns.
execution:
  parallel: true

scenes:
  round_trip:
    matrix: {level: [1, 9], lines: [0, 1000, 200000]}
    run: seq "$lines" | gzip "-$level" | gunzip | wc -l
    expect: {stdout: "${lines}"}

  empty_archive:
    helper: true
    run: mkdir -p work && tar -cf work/all.tar -T /dev/null
  append:
    matrix: [{file: a.txt}, {file: b.txt}, {file: c.txt}]
    depends_on: empty_archive
    resource_lock: archive
    run: echo "$file" > "work/$file" && tar -rf work/all.tar -C work "$file"
  archive_has_every_file:
    depends_on: append
    run: tar -tf work/all.tar | sort | xargs
    expect: {stdout: a.txt b.txt c.txt}
