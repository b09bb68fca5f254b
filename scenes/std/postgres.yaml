# A throwaway PostgreSQL cluster on loopback. Depend on `postgres`, and connect to ${postgres_url}.
vars:
  postgres_bin: ""            # the folder of initdb and postgres; empty to search for it
  postgres_settings: ""       # lines for postgresql.conf
  postgres_os_user: nobody    # who runs the server if insdog runs as root
secrets: [postgres_password]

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
