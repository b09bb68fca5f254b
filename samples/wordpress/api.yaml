description: The REST API, checked against the database, the pages and what the site sends.
include: site.yaml
execution: {before_all: [site], parallel: true}

scenes:
  application_password_logs_in:
    http: /wp-json/wp/v2/users/me
    expect: {json.slug: admin}

  stranger_cannot_post:
    http: {url: /wp-json/wp/v2/posts, auth: null, json: {title: Spam}}
    expect: {status: 401, json.code: rest_cannot_create}

  post_is_stored_and_shown:
    matrix: {title: [Green tea, Чай 🍵, 'Tea \ 100%']}
    steps:
      - {call: new_post, with: [title], capture: [id, link]}
      - sql: {query: "SELECT post_title, post_status FROM wp_posts WHERE ID = ?", params: ["${id}"]}
        expect: {rows: [{post_title: "${title}", post_status: publish}]}
      - http: {url: "${link}", auth: null}
        expect:
          xpath["//h1[contains(@class, 'wp-block-post-title')]"]: ["${title}"]

  publishing_calls_the_webhook:
    steps:
      - {call: new_post, with: {title: Oolong}, capture: [id]}
      - receive: {from: "${hooks}", where: {json.id: "${id}"}}
        expect: {json.title: Oolong}
        capture: {sent: body, signature: headers.x-signature}
      - assert: {signature: "${hmac_sha256(webhook_key, sent)}"}

  draft_calls_no_webhook:
    steps:
      - {call: new_post, with: {title: Not yet, status: draft}, capture: [id]}
      - receive: {from: "${hooks}", where: {json.id: "${id}"}, for: 0s}    # the plugin calls at once
        expect: {count: 0}

  upload_downloads_byte_for_byte:
    steps:
      - http: {url: /wp-json/wp/v2/media, files: {file: cup.png}}
        capture: {id: json.id, source: json.source_url}
      - defer: {http: {method: DELETE, url: "/wp-json/wp/v2/media/${id}?force=true"}}
      - {http: "${source}", expect: {body: {same_bytes_as: cup.png}}}
