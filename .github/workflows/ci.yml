name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  # These two jobs have never been run: the project is developed on Linux alone. A first failure
  # may be the test's as well as the product's.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install -e ".[test]"
      # Through a pipe, so on Windows in its code page.
      - run: gimspg reproduce --help
      # Only the job above has a browser and pdfLaTeX.
      - run: python -m pytest -n auto --ignore tests/browser --ignore tests/experiments/test_latex.py
