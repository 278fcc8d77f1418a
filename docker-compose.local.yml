# toxic-bert as the screen and Llama 3.2 as the judge; no comment leaves the machine.
#   docker compose -f docker-compose.local.yml up --build
name: werdykt-local

services:
  werdykt:
    build:
      context: .
      target: local
    command: werdykt serve --host 0.0.0.0 --port 8001 --dashboard-port 8502
    env_file:
      - { path: .env, required: false }
    environment:
      WERDYKT_HOME: /data
      WERDYKT_PIPELINE: local
      WERDYKT_JUDGE: ollama
      # OLLAMA_MODEL is for a .env whose WERDYKT_JUDGE_MODEL is meant for another stack.
      WERDYKT_JUDGE_MODEL: &model ${OLLAMA_MODEL:-${WERDYKT_JUDGE_MODEL:-llama3.2}}
      OLLAMA_HOST: http://ollama:11434
    ports:
      - 127.0.0.1:8001:8001
      - 127.0.0.1:8502:8502
    volumes:
      - data:/data
      - screens:/models
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get('http://127.0.0.1:8001/health', trust_env=False).raise_for_status()
      start_period: 2m
    depends_on:
      - ollama # started, not healthy: the screen answers alone while the model downloads
    init: true
    stop_grace_period: 45s # requests in flight get 30
    restart: unless-stopped

  ollama:
    image: ollama/ollama:0.31.2 # earlier ones drop the answer's schema for some thinking models
    entrypoint:
      - sh
      - -ec
      - |
        ollama serve &
        server=$$!
        trap 'kill $$server' EXIT
        trap exit INT TERM
        until ollama list >/dev/null 2>&1; do kill -0 $$server; sleep 1; done
        ollama show "$$MODEL" >/dev/null 2>&1 || ollama pull "$$MODEL"
        wait $$server
    environment:
      MODEL: *model
      OLLAMA_NO_CLOUD: "1"
    volumes:
      - judges:/root/.ollama
    healthcheck:
      test: ollama show "$$MODEL"
      start_period: 30m
    init: true
    restart: unless-stopped

volumes:
  data:
  judges:
  screens:
