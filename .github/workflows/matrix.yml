# The conformance suite on real machines: each platform in shards, merged into one report.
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
              lanes: "node-gcc,bun-gcc,node-clang,bun-clang,node-20,node-newest",
            }
          - { name: linux-arm64, runner: ubuntu-24.04-arm, lanes: "node-gcc,bun-gcc,node-clang,bun-clang" }
          - { name: macos-x64, runner: macos-15-intel, lanes: "node-clang,bun-clang" }
          - { name: macos-arm64, runner: macos-15, lanes: "node-clang,bun-clang" }
          - { name: windows-x64, runner: windows-2025, lanes: "node-msvc,bun-msvc", msvc: x64 }
          - { name: windows-arm64, runner: windows-11-arm, lanes: "node-msvc,bun-msvc", msvc: arm64 }
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - name: Install micromamba, which fetches the other Node releases
        if: matrix.platform.name == 'linux-x64'
        uses: mamba-org/setup-micromamba@v2
      - name: Put MSVC on the PATH
        if: runner.os == 'Windows'
        uses: ilammy/msvc-dev-cmd@v1
        with:
          arch: ${{ matrix.platform.msvc }}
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
