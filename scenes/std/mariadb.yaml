# A throwaway MariaDB server on loopback. Depend on `mariadb`, and connect to ${mariadb_url}.
vars:
  mariadb_settings: ""    # lines for the server's section of my.cnf
secrets: [mariadb_password]

scenes:
  mariadb:
    description: Starts a throwaway MariaDB server
    steps:
      - temp_dir: mariadb_folder
      - let: {mariadb_host: 127.0.0.1, mariadb_user: root, mariadb_database: main}
      - name: create the data folder
        run: [sh, mariadb-server, create]
      - free_port: mariadb_port
      - name: start the server
        start: [sh, mariadb-server, serve]
        ready: {output: ready for connections}
      - let:
          mariadb_server: mariadb://root:${mariadb_password}@127.0.0.1:${mariadb_port}
      - let: {mariadb_url: "${mariadb_server}/${mariadb_database}"}
    reuse:
      vars: [mariadb_settings]
      inputs: [mariadb-server]
      check: mariadb_answers

  mariadb_answers:
    sql: {db: "${mariadb_url}", query: SELECT 1}
    timeout: 10s

  fresh_mariadb_database:
    description: Makes a private, empty database, and drops it with the caller
    depends_on: mariadb
    steps:
      - let: {database_name: "fresh_${uuid()}"}
      - sql:
          db: ${mariadb_server}
          query: CREATE DATABASE {name}
          identifiers: {name: "${database_name}"}
      - let:
          database_url: ${mariadb_server}/${database_name}
          database_host: ${mariadb_host}
          database_port: ${mariadb_port}
          database_user: ${mariadb_user}
          database_password: ${mariadb_password}
    closed_by: {scene: close_fresh_mariadb_database, always: true}

  close_fresh_mariadb_database:
    # A dead server's data is removed whole.
    prepared_by: [[drop_fresh_mariadb_database], [mariadb_is_down]]

  drop_fresh_mariadb_database:
    sql:
      db: ${mariadb_server}
      # A client within a transaction would keep the DROP waiting. Error 1094 says that it has left.
      query: |
        DELIMITER //
        BEGIN NOT ATOMIC
          DECLARE CONTINUE HANDLER FOR 1094 BEGIN END;
          FOR client IN (SELECT id FROM information_schema.processlist WHERE db = :name) DO
            KILL client.id;
          END FOR;
        END//
        DROP DATABASE IF EXISTS {name}
      params: {name: "${database_name}"}
      identifiers: {name: "${database_name}"}

  mariadb_is_down:
    sql: {db: "${mariadb_server}", query: SELECT 1}
    expect_failure: true
