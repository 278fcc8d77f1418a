# The built-in model alone: docker compose up --build
# The first admin key:      docker compose exec werdykt cat /data/admin-key
name: werdykt

services:
  werdykt:
    build: .
    command: werdykt serve --host 0.0.0.0 --port 8000 --dashboard-port 8501
    env_file:
      - { path: .env, required: false }
    environment:
      WERDYKT_HOME: /data
      WERDYKT_PIPELINE: builtin
    ports:
      - 127.0.0.1:8000:8000
      - 127.0.0.1:8501:8501
    volumes:
      - data:/data
    init: true
    stop_grace_period: 45s # requests in flight get 30
    restart: unless-stopped

volumes:
  data:
