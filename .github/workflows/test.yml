# The tests on every system, and on the oldest and the newest Python. For a tag, release.yml calls it.
name: Test

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, python: "3.11" }
          - { runner: ubuntu-24.04, python: "3.14" }
          - { runner: windows-2025, python: "3.12" }
          - { runner: macos-15, python: "3.12" }
          - { runner: macos-15-intel, python: "3.12" }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: ./.github/actions/prepare
        with:
          python: ${{ matrix.python }}
          extra: test
      - run: python -m pytest
