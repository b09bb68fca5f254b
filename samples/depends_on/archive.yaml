description: Two tests need one archive. It is built once, though `main` does not list it.
execution:
  main: [lists_its_files, unpacks_unchanged]

scenes:
  sources:
    run: mkdir -p work && seq 100 > work/numbers.txt
  archive:
    depends_on: sources
    run: tar -czf work/numbers.tar.gz -C work numbers.txt

  lists_its_files:
    depends_on: archive
    run: tar -tzf work/numbers.tar.gz
    expect: {stdout: numbers.txt}
  unpacks_unchanged:
    depends_on: archive
    run: tar -xzOf work/numbers.tar.gz | cmp - work/numbers.txt
