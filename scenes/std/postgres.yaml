# A throwaway PostgreSQL cluster on loopback. Depend on `postgres`, and connect to ${postgres_url}.
vars:
  postgres_bin: ""            # the folder of initdb and postgres; empty to search for it
  postgres_settings: ""       # lines for postgresql.conf
  postgres_os_user: nobody    # who runs the server if insdog runs as root
secrets: [postgres_password]
# These are all left out of a scenario that has its own scene of one of these names.
x-optional: [fresh_database, close_fresh_database, drop_fresh_database, postgres_is_down]

scenes:
  postgres:
    description: Starts a throwaway PostgreSQL cluster
    steps:
      - temp_dir: postgres_folder
      - name: create the cluster
        run: [sh, postgres-cluster, create]
      - free_port: postgres_port
      - name: start the server
        start: [sh, postgres-cluster, serve]
        ready: {output: database system is ready to accept connections}
      - let:
          postgres_url: "postgres://postgres:${postgres_password}@127.0.0.1:${postgres_port}\
            /postgres?sslmode=disable"
    reuse:
      vars: [postgres_bin, postgres_settings, postgres_os_user]
      inputs: [postgres-cluster]
      check: postgres_answers
    closed_by: stop_postgres

  postgres_answers:
    sql: {db: "${postgres_url}", query: SELECT 1}
    timeout: 10s

  stop_postgres:
    run: [sh, postgres-cluster, stop]

  fresh_database:
    description: Makes a private copy of the database `template`, and drops it with the caller
    params: [{template: template0}]
    depends_on: postgres
    steps:
      - let:
          database_name: copy_${uuid()}
          postgres_server: postgres://postgres:${postgres_password}@127.0.0.1:${postgres_port}
          postgres_entry: template1
      # Callers that were connected to the template would keep each other from copying it.
      - let: {postgres_entry: postgres}
        if: {template: template1}
      - sql:
          db: ${postgres_server}/${postgres_entry}?sslmode=disable
          query: CREATE DATABASE {copy} TEMPLATE {template}
          identifiers: {copy: "${database_name}", template: "${template}"}
      - let: {database_url: "${postgres_server}/${database_name}?sslmode=disable"}
    closed_by: {scene: close_fresh_database, always: true}

  close_fresh_database:
    # A dead cluster is removed whole. Only a copy that resists the plain DROP costs a process.
    prepared_by: [[drop_fresh_database], [postgres_is_down], []]
    steps:
      - name: drop the copy by force
        if: {postgres_copy_is_settled: {exists: false}}
        # This undoes all that makes PostgreSQL refuse a DROP.
        run: |
          export PGPASSWORD="$postgres_password"
          connect() {
            "$postgres_programs/psql" -wXq -v ON_ERROR_STOP=1 -v copy="$database_name" \
              "host=127.0.0.1 port=$postgres_port user=postgres sslmode=disable dbname=$1
               options=--default_transaction_read_only=off"
          }
          entry=template1
          connect "$entry" </dev/null 2>/dev/null || entry=postgres
          connect "$entry" <<'SQL'
          SELECT EXISTS (SELECT FROM pg_database WHERE datname = :'copy') AS found \gset
          \if :found
            ALTER DATABASE :"copy" IS_TEMPLATE false ALLOW_CONNECTIONS true;
            \connect :copy
            SELECT format('ROLLBACK PREPARED %L', gid)
              FROM pg_prepared_xacts WHERE database = :'copy' \gexec
            SELECT format('ALTER SUBSCRIPTION %I DISABLE', subname),
                   format('ALTER SUBSCRIPTION %I SET (slot_name = NONE)', subname),
                   format('DROP SUBSCRIPTION %I', subname)
              FROM pg_subscription JOIN pg_database d ON d.oid = subdbid
              WHERE datname = :'copy' \gexec
          \endif
          SQL
          connect "$entry" <<'SQL'
          SELECT format('ALTER DATABASE %I ALLOW_CONNECTIONS false', datname)
            FROM pg_database WHERE datname = :'copy' \gexec
          SET insdog.copy = :'copy';
          DO 'BEGIN
            FOR round IN 1..500 LOOP
              PERFORM pg_terminate_backend(active_pid) FROM pg_replication_slots
                WHERE active AND database = current_setting(''insdog.copy'');
              EXIT WHEN NOT FOUND;
              PERFORM pg_sleep(0.01);
            END LOOP;
          END';
          DROP DATABASE IF EXISTS :"copy" WITH (FORCE);
          SQL

  drop_fresh_database:
    steps:
      - sql:
          db: ${postgres_server}/${postgres_entry}?sslmode=disable
          query: DROP DATABASE IF EXISTS {copy} WITH (FORCE)
          identifiers: {copy: "${database_name}"}
      - let: {postgres_copy_is_settled: true}

  postgres_is_down:
    steps:
      - run: |
          "$postgres_programs/pg_isready" -h 127.0.0.1 -p "$postgres_port" && false || [ $? = 2 ]
      - let: {postgres_copy_is_settled: true}
