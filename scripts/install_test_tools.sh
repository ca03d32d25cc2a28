#!/bin/sh
# Installs Chromium, its driver and Redis for the tests, unless they are there.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

if has chromedriver && has redis-server && { has chromium || has chromium-browser || has google-chrome; }; then
    exit 0
fi
as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo

if has apt-get; then
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        chromium chromium-driver redis-server fonts-dejavu-core >/dev/null
elif has dnf; then
    $as_root dnf install -y chromium chromedriver redis
elif has brew; then
    brew install redis
    brew install --cask google-chrome chromedriver
else
    echo "Install Chromium, chromedriver and redis-server, then run the tests again." >&2
    exit 1
fi
