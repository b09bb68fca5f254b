description: One action, and two assertions on it that pass or fail on their own.
scenes:
  sort_names:
    run: sort -u
    stdin: "cy\nann\nbo\nann\n"
    capture: {names: stdout}

  ann_comes_first:
    when: sort_names
    run: echo "$names" | head -n 1
    expect: {stdout: ann}
  repeats_are_gone:
    when: sort_names
    run: echo "$names" | grep -c ann
    expect: {stdout: 1}
