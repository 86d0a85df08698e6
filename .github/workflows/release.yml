# Builds the wheels and the page. For a tag, it attaches them to a draft release. It publishes to no index.
name: Release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read
env:
  RUSTUP_TOOLCHAIN: 1.95.0
  PYTHONUTF8: "1"
defaults:
  run:
    shell: bash
jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          # zig links against glibc 2.17, which old clusters have.
          - os: ubuntu-24.04
            flags: --zig --compatibility manylinux2014
          - os: ubuntu-24.04-arm
            flags: --zig --compatibility manylinux2014
          - os: macos-15
            flags: --target universal2-apple-darwin
          - os: windows-2022
            flags: ""
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - run: python -m pip install --constraint .ci/requirements.txt 'maturin[zig]'
      - run: python .ci/notices.py
      - run: maturin build --release --out dist ${{ matrix.flags }}
      - name: Try the wheel, away from the source
        run: |
          python -m pip install dist/*.whl
          cd "$RUNNER_TEMP"
          tensio check
          python -c 'import tensio; assert tensio.check(["water"]).passed'
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl
          if-no-files-found: error
  page:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update --target wasm32-unknown-unknown
      - run: web/build
      - uses: actions/upload-artifact@v7
        with:
          name: page
          path: target/web/tensio.html
          if-no-files-found: error
  release:
    if: github.ref_type == 'tag'
    needs: [wheel, page]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes '' dist/*.whl dist/tensio.html
