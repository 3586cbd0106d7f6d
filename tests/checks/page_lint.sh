#!/usr/bin/env bash
# Lints and type-checks the operator page, and checks that its three.js is what the pinned release gives.
# Needs Node 20.19 or later, with npm.
set -euo pipefail
cd "$(dirname "$0")/../../crates/web"

npm install --silent --no-audit --no-fund --ignore-scripts --prefer-offline
npm run --silent lint

before=$(cksum page/vendor/*)
npm run --silent vendor
if [[ $(cksum page/vendor/*) != "$before" ]]; then
    echo "crates/web/page/vendor was out of date and has been rebuilt; commit it." >&2
    exit 1
fi
