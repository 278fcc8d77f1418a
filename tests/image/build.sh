#!/usr/bin/env bash
# Builds the Dockerfile's two images with buildah, which needs no engine and no registry.
# Arguments go to `buildah bud`. `make image` runs it, with a store that holds nothing else.
set -euo pipefail

# Debian 12 with its own Python 3.11, under the name of the real base.
make_stand_in() {
  local container root variable authorities=/etc/ssl/certs/ca-certificates.crt
  container=$(buildah from scratch)
  root=$(buildah mount "$container")
  debootstrap --variant=minbase --include=ca-certificates,python3,python3-venv,python-is-python3 \
    bookworm "$root" >/dev/null
  buildah config --env PATH=/usr/sbin:/usr/bin:/sbin:/bin --env LANG=C.UTF-8 "$container"

  # It downloads as this system does.
  cp "$authorities" "$root$authorities"
  buildah config --env PIP_CERT="$authorities" --env SSL_CERT_FILE="$authorities" "$container"
  for variable in "${!HF_HUB_@}"; do
    buildah config --env "$variable=${!variable}" "$container"
  done
  buildah commit --quiet --rm --format docker "$container" "$1"
}

base=$(awk '$1 == "FROM" { print $2; exit }' Dockerfile)
buildah inspect --type image "$base" >/dev/null 2>&1 || make_stand_in "$base"
for target in slim local; do
  buildah bud --pull-never --format docker --target "$target" --tag "werdykt:$target" "$@" .
  buildah rmi --prune >/dev/null
done
