description: A folder for the whole run and a file for each test, removed even if a test fails.
execution:
  before_each: [notes]
  main: [append_one_line, append_two_lines]

scenes:
  folder:
    run: mktemp -d
    capture: {folder: stdout}
    closed_by: remove_folder
  remove_folder:
    run: rmdir "$folder"
  notes:
    depends_on: folder
    run: touch "$folder/notes"
    closed_by: remove_notes
  remove_notes:
    run: rm "$folder/notes"

  append_one_line:
    run: seq 1 >> "$folder/notes" && grep -c . "$folder/notes"
    depends_on: notes
    expect: {stdout: 1}
  append_two_lines:
    run: seq 2 >> "$folder/notes" && grep -c . "$folder/notes"
    depends_on: notes
    expect: {stdout: 2}
