<?php
// Plugin Name: Signed webhook for each published post
add_action('publish_post', function (int $id, WP_Post $post): void {
    $body = wp_json_encode(['id' => $id, 'title' => $post->post_title]);
    wp_remote_post(getenv('WEBHOOK_URL'), [
        'body' => $body,
        'headers' => [
            'Content-Type' => 'application/json',
            'X-Signature' => hash_hmac('sha256', $body, getenv('webhook_key')),
        ],
    ]);
}, 10, 2);
