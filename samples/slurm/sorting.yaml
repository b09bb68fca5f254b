description: >
  Tests of sort, to be split over a Slurm job array by `submit`. Each shard that needs the numbers
  makes its own on its own node, and the two tests of merging stay together.

scenes:
  numbers:
    steps:
      - run: mktemp -d
        capture: {folder: stdout}
      - run: cd "$folder" && seq 20000 > sorted && shuf sorted > shuffled
    closed_by: remove_numbers
  remove_numbers:
    run: rm -r "$folder"

  sorts_within_its_memory:
    matrix: {memory: [16K, 1M, 16M], threads: [1, 2]}
    depends_on: numbers
    run: sort -n -S "$memory" --parallel "$threads" "$folder/shuffled" | cmp - "$folder/sorted"

  sorts_each_half:
    depends_on: numbers
    run: cd "$folder" && split -n l/2 --filter 'sort -n > "$FILE"' shuffled half_
  merges_the_halves:
    depends_on: sorts_each_half
    run: cd "$folder" && sort -nm half_aa half_ab | cmp - sorted

  orders_versions:
    run: printf '1.10\n1.9\n' | sort -V | xargs
    expect: {stdout: 1.9 1.10}
