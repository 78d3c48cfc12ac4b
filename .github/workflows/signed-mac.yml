# The conformance suite in a Node that is signed as an Electron app is by default: it may run only code in MAP_JIT pages.
name: signed Mac

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  conformance:
    name: Hardened runtime, ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, macos-15-intel]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: node scripts/setup.mjs
      - run: .github/sign-node "$RUNNER_TEMP/signed"
      # The workers are started with the Node that runs the command.
      - run: '"$RUNNER_TEMP/signed/node" dist/cli.mjs conformance --runtime node'
