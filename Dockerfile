# The last stage, the default, has no torch; `--target local` adds it and toxic-bert.
FROM python:3.11.14-slim-bookworm AS base
ENV PATH=/opt/venv/bin:$PATH PYTHONUNBUFFERED=1

FROM base AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
RUN python -m venv /opt/venv
WORKDIR /src

FROM build AS build-slim
COPY . .
RUN pip install ".[postgres,workers]"

FROM build AS build-local
# The usual build of torch brings gigabytes of CUDA.
ARG TORCH_FROM=--index-url=https://download.pytorch.org/whl/cpu
RUN pip install $TORCH_FROM torch==2.13.0
COPY . .
RUN pip install ".[local,postgres,workers]"

FROM base AS runtime
RUN useradd --uid 10001 --create-home werdykt \
    && install -d -o werdykt -g werdykt -m 700 /data /models
USER 10001
WORKDIR /home/werdykt
ENV WERDYKT_HOME=/data HF_HOME=/models
VOLUME /data
EXPOSE 8000 8501
HEALTHCHECK --start-period=2m CMD ["python", "-c", "import httpx; httpx.get('http://127.0.0.1:8000/health', trust_env=False).raise_for_status()"]
CMD ["werdykt", "serve", "--host", "0.0.0.0", "--port", "8000", "--dashboard-port", "8501"]

FROM runtime AS local
COPY --from=build-local /opt/venv /opt/venv
ENV WERDYKT_PIPELINE=local
# Fetches toxic-bert, and fails the build unless it loads.
RUN WERDYKT_JUDGE=none werdykt analyze "Thanks for the article"

FROM runtime AS slim
COPY --from=build-slim /opt/venv /opt/venv
