# The mock, the mailbox and the shop stay up for the next run, and nothing resets them: a test sees
# only what arrived in its own time. Tests that overlap under -j each have their own customer.
description: Checks what a shop sends to its payment service, its customers and its live page.

execution:
  main: [card_is_charged_once, receipt_links_to_the_order, payment_shows_live,
         declined_card_gets_no_receipt, outage_is_retried]

scenes:
  payments:
    mock: {as: payments, routes: [{method: POST, path: /charges, status: 201, json: {id: c1}}]}
    reuse: true
  mail: {mailbox: {as: mail}, reuse: true}
  shop:
    depends_on: [payments, mail]
    steps:
      - free_port: {as: port}
      - start: [python3, shop.py, "${port}", "${payments.url}", "${mail.port}"]
        ready: {port: "${port}"}
      - let: {shop: "http://127.0.0.1:${port}"}
    reuse: {inputs: [shop.py]}

  order_tea:
    params: [customer, {status: 201}]
    depends_on: shop
    http: {url: "${shop}/orders", json: {customer: "${customer}", item: tea}}
    expect: {status: "${status}"}
    capture: {id: json.id}

  card_is_charged_once:
    depends_on: shop
    steps:
      - {call: order_tea, with: {customer: ann@example.test}}
      - receive: {from: "${payments}", where: {json.customer: ann@example.test}, for: 100ms}
        expect: {count: 1, "messages[0].json.amount": 3}

  receipt_links_to_the_order:
    depends_on: shop
    steps:
      - {call: order_tea, with: {customer: bob@example.test}, capture: {order: id}}
      - receive: {from: "${mail}", where: {to: [bob@example.test]}}
        expect: {subject: Your tea, text: {contains: 3 €}}
        capture: {link: "links[0]"}
      - {http: "${link}", expect: {json.id: "${order}", json.state: paid}}

  payment_shows_live:
    depends_on: shop
    steps:
      - connect: {as: live, url: "${shop}/live"}
      - {call: order_tea, with: {customer: cat@example.test}}
      - receive: {from: "${live}", where: {json.customer: cat@example.test}}
        expect: {event: order, json.state: paid}

  declined_card_gets_no_receipt:
    depends_on: shop
    steps:
      - add_route:                 # it goes when this test ends
          to: ${payments}
          path: /charges
          match: {json: {customer: dan@example.test}}
          status: 402
      - {call: order_tea, with: {customer: dan@example.test, status: 402}}
      - receive: {from: "${mail}", where: {to: [dan@example.test]}, for: 200ms}
        expect: {count: 0}

  outage_is_retried:
    depends_on: shop
    steps:
      - add_route:
          to: ${payments}
          path: /charges
          match: {json: {customer: eve@example.test}}
          status: 503
          times: 1
      - {call: order_tea, with: {customer: eve@example.test}, capture: {order: id}}
      - receive: {from: "${payments}", where: {json.reference: "${order}"}, for: 0s}
        expect: {count: 2}
