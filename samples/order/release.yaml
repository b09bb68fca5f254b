description: >
  Checks a price list, and publishes it only if nothing failed.
  Add `--var limit=3` to see a failure explained instead.
vars: {limit: 10}

scenes:
  publish:
    order: {after_all_success: true}
    run: mkdir -p work && gzip -c prices.csv > work/prices.csv.gz
  show_the_dearest:
    order: {after_any_failure: nothing_is_too_dear}
    run: sort -t, -k2,2nr prices.csv | head -n 1

  nothing_is_too_dear:
    order: {after: prices_are_numbers}
    run: cut -d, -f2 prices.csv | sort -n | tail -n 1
    expect: {stdout: {le: "${limit}"}}
  prices_are_numbers:
    run: grep -Ecv ',[0-9]+$' prices.csv
    expect: {exit: 1, stdout: 0}
  list_is_not_empty:
    order: {before_all: true}
    run: test -s prices.csv
