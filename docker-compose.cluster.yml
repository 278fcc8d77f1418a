# The server and two workers on PostgreSQL and Redis; needs POSTGRES_PASSWORD.
#   docker compose -f docker-compose.cluster.yml up --build
name: werdykt-cluster

x-werdykt: &werdykt
  build: .
  env_file:
    - { path: .env, required: false }
  environment:
    WERDYKT_HOME: /data
    WERDYKT_DATABASE_URL: postgresql://werdykt@postgres/werdykt
    WERDYKT_BROKER_URL: redis://redis:6379/0
    # Outside the address, where it would need escaping.
    PGPASSWORD: &password ${POSTGRES_PASSWORD:?set it in the environment or in .env}
  volumes:
    - data:/data
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  init: true
  stop_grace_period: 45s # requests in flight get 30
  restart: unless-stopped

services:
  werdykt:
    <<: *werdykt
    command: werdykt serve --host 0.0.0.0 --port 8000 --dashboard-port 8501
    ports:
      - 127.0.0.1:8000:8000
      - 127.0.0.1:8501:8501

  worker:
    <<: *werdykt
    command: werdykt worker
    deploy:
      replicas: 2
    healthcheck:
      disable: true # the image's check asks the API, which a worker does not serve

  postgres:
    image: postgres:17.6
    environment:
      POSTGRES_USER: werdykt
      POSTGRES_PASSWORD: *password
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new database listens on its socket alone.
      test: pg_isready --host 127.0.0.1 --username werdykt
      interval: 5s
      start_period: 1m
    restart: unless-stopped

  redis:
    image: redis:8.2.2
    healthcheck:
      test: redis-cli ping
      interval: 5s
    restart: unless-stopped

volumes:
  data:
  postgres:
