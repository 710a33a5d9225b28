name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          # The upgrade tests build the first release from the history.
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y shellcheck git-lfs original-awk lsof
      - if: runner.os == 'macOS'
        run: brew install shellcheck git-lfs
      - run: npm ci
      - if: runner.os == 'Linux'
        run: npm run lint && npm run typecheck
      # The other tests drive Git through /bin/sh, which Windows lacks.
      - if: runner.os != 'Windows'
        run: npm test && npm run test:slow
      - run: npx mocha test/unit/platform.test.js test/portable/*.test.js
        if: runner.os == 'Windows'
