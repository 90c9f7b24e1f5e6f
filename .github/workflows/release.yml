name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  release:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install 1.95 --profile minimal
      - run: cargo +1.95 test --locked
      # The program for Linux needs a C library as new as the one that it is built with, and the image has an older
      # one than the runner.
      - run: >-
          docker run --rm --volume "$PWD:/plcs" --workdir /plcs rust:1.95-bookworm sh -ec '
          apt-get update; apt-get install -y gcc-mingw-w64-x86-64 clang;
          rustup target add x86_64-pc-windows-gnu wasm32-unknown-unknown;
          packaging/build dist'
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
