<?php
// The server has the variables of the scene that started it as its environment.
define('DB_HOST', getenv('mariadb_host') . ':' . getenv('mariadb_port'));
define('DB_USER', getenv('mariadb_user'));
define('DB_PASSWORD', getenv('mariadb_password'));
define('DB_NAME', getenv('database_name'));
define('DB_CHARSET', 'utf8mb4');
$table_prefix = 'wp_';

define('WP_HTTP_BLOCK_EXTERNAL', true);
define('DISABLE_WP_CRON', true);
define('AUTOMATIC_UPDATER_DISABLED', true);
define('WP_ENVIRONMENT_TYPE', 'local'); // allows application passwords without HTTPS

require_once ABSPATH . 'wp-settings.php';
