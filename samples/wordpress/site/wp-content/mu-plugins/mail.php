<?php
// Plugin Name: Mail by SMTP
add_filter('wp_mail_from', fn (): string => 'blog@example.test');
add_action('phpmailer_init', function (PHPMailer\PHPMailer\PHPMailer $mailer): void {
    $mailer->isSMTP();
    $mailer->Host = '127.0.0.1';
    $mailer->Port = (int) getenv('SMTP_PORT');
});
