# Uses this repository's action as a user would.
name: Action
on: [push, pull_request]
permissions:
  contents: read
jobs:
  action:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - if: runner.os == 'Windows'
        name: Set what msvc-dev-cmd sets, which must not stop the build
        shell: bash
        run: echo 'VCINSTALLDIR=C:\absent' >> "$GITHUB_ENV"
      - uses: ./
        with:
          command: check
      - uses: ./
        with:
          arguments: water -- python examples/adapters/water.py
      - id: constant
        uses: ./
        continue-on-error: true
        with:
          arguments: water --python 72
      - name: A constant must fail, and be diagnosed
        shell: bash
        env:
          OUTCOME: ${{ steps.constant.outcome }}
        run: |
          test "$OUTCOME" = failure
          grep other-formula tensio-junit.xml
