# Copy .env.example to .env first. docs/operations.md has the steps.
name: gnexus-creds

services:
  creds:
    build: .
    restart: unless-stopped
    init: true
    read_only: true
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    stop_grace_period: 15s
    # Plain HTTP, for a reverse proxy on this machine only.
    ports: ['127.0.0.1:8018:8018']
    env_file: .env
    environment:
      GNEXUS_CREDS_HOST: 0.0.0.0
      GNEXUS_CREDS_PORT: '8018'
      GNEXUS_CREDS_DATABASE_URL: postgresql://creds:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres:5432/creds
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    # Keeps statements and row contents out of PostgreSQL's own log.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    environment:
      POSTGRES_USER: creds
      POSTGRES_DB: creds
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ['database:/var/lib/postgresql']
    healthcheck:
      # Over TCP, because the server that runs during the first set-up listens on a socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=creds]
      interval: 5s
      retries: 20

volumes:
  database:
