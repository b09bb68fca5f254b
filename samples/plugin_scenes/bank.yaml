# bank.c declares the scenes `accounts` and `charge_fees`, with all that opens, prepares, checks
# and closes them, and the act `transfer`. Its database lives in memory from before_all to after_all.
plugins: [bank]   # build/examples/bank.so; samples/run names that folder

execution:
  main: [ann_pays_bob, overdraft_is_refused, charge_fees, fees_have_arrived]

scenes:
  ann_pays_bob:
    depends_on: accounts
    transfer: {from: ann, to: bob, amount: 30}
    expect: {left: 70}

  overdraft_is_refused:
    depends_on: accounts
    transfer: {from: bob, to: ann, amount: 1000}
    expect_failure: true

  fees_have_arrived:
    depends_on: charge_fees
    transfer: {from: fees, to: ann, amount: 2}
    expect: {left: 0}
