description: >
  Gets a table of primes the cheapest way that works. The first run computes it; later ones find it
  in place. Delete work/primes.txt, and the next run restores it from the backup.
scenes:
  table:
    prepared_by:
      - []
      - [restore]
      - [compute, back_up]
    run: test -s work/primes.txt
  restore:
    run: gzip -dk work/primes.txt.gz
  compute:
    run: mkdir -p work && seq 2 1000 | factor | awk 'NF == 2 { print $2 }' > work/primes.txt
  back_up:
    run: gzip -kf work/primes.txt

  has_every_prime:
    depends_on: table
    run: grep -c . work/primes.txt
    expect: {stdout: 168}
