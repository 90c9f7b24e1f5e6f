name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  release:
    # The program for Linux needs a C library at least as new as that of the system that builds it.
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - run: sudo apt-get update && sudo apt-get install -y gcc-mingw-w64-x86-64
      - run: rustup toolchain install 1.95 --profile minimal --target x86_64-pc-windows-gnu,wasm32-unknown-unknown
      - run: rustup default 1.95
      - run: cargo test --locked
      - run: packaging/build dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
