# On real machines: the conformance suite for each platform, in shards that merge into one report, and a fresh clone's
# `npm start` and `npm test`. On Windows they start in a plain terminal, so offsetof has to find Visual Studio itself.
name: matrix

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
    inputs:
      seed:
        description: Seed of the generated signatures
        default: "1"
      count:
        description: How many signatures each lane runs
        default: "10000"

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  conformance:
    name: ${{ matrix.platform.name }} ${{ matrix.shard }}/2
    runs-on: ${{ matrix.platform.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2]
        platform:
          - {
              name: linux-x64,
              runner: ubuntu-24.04,
              lanes: "node-gcc,bun-gcc,node-clang,bun-clang,node-20,node-newest,node-newest-no-ffi,koffi-least,bun-least,deno",
            }
          - { name: linux-arm64, runner: ubuntu-24.04-arm, lanes: "node-gcc,bun-gcc,node-clang,bun-clang" }
          - { name: macos-x64, runner: macos-15-intel, lanes: "node-clang,bun-clang" }
          - { name: macos-arm64, runner: macos-15, lanes: "node-clang,bun-clang" }
          - { name: windows-x64, runner: windows-2025, lanes: "node-msvc,bun-msvc" }
          - { name: windows-arm64, runner: windows-11-arm, lanes: "node-msvc,bun-msvc" }
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - name: Install micromamba, which fetches Deno and the other Node releases
        if: matrix.platform.name == 'linux-x64'
        uses: mamba-org/setup-micromamba@v2
      - name: Run this shard
        env:
          LANES: ${{ matrix.platform.lanes }}
          SHARD: ${{ matrix.shard }}/2
          SEED: ${{ github.event.inputs.seed || '1' }}
          COUNT: ${{ github.event.inputs.count || '10000' }}
          REPORT: ${{ matrix.platform.name }}-${{ matrix.shard }}.json
        run: npm run matrix -- --lane "$LANES" --shard "$SHARD" --seed "$SEED" --count "$COUNT" --json "$REPORT"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.platform.name }}-${{ matrix.shard }}
          path: ${{ matrix.platform.name }}-${{ matrix.shard }}.json
          if-no-files-found: error

  clone:
    name: npm start and npm test, ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, macos-15, windows-2025]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # With CI set, a test fails for want of a cross compiler. Without it, the test says that it was left out.
      - run: env -u CI npm start
      - run: env -u CI npm test

  alpine:
    runs-on: ubuntu-24.04
    container: node:22-alpine
    timeout-minutes: 60
    defaults:
      run:
        shell: sh
    steps:
      - run: apk add --no-cache build-base git
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: git config --global --add safe.directory "$PWD"
      - run: env -u CI npm start -- --runtime node,bun
      - run: env -u CI npm test

  electron:
    name: Electron, ${{ matrix.runner }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, macos-15, windows-2025]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: node scripts/setup.mjs
      - run: npm install --no-save electron @electron/asar && npx --no install-electron
      - name: The conformance suite, in Electron run as Node
        run: npm run matrix -- --lane electron
      - name: Give Chromium's sandbox helper the rights that it needs on Ubuntu
        if: runner.os == 'Linux'
        run: |
          sudo chown root node_modules/electron/dist/chrome-sandbox
          sudo chmod 4755 node_modules/electron/dist/chrome-sandbox
      - name: An app in an asar archive, with a renderer
        run: ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum' || '' }} npx vitest run test/shipping/electron.test.ts

  report:
    needs: conformance
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: node scripts/setup.mjs
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
          merge-multiple: true
      - name: Merge the shards
        run: >-
          node dist/cli.mjs report shards/*.json
          --json report.json --junit report.xml --html report.html --markdown "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: report
          path: report.*
