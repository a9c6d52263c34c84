# Builds the binary and the npm tarballs on each platform. A tag also drafts a GitHub release with them.
# It publishes to no registry: see docs/releasing.md.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  wasm:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - run: npm ci --prefix js && npm run build --prefix js
      # For pages that have no package manager.
      - run: tar -czf glsl-multiview-browser.tar.gz LICENSE -C js/dist .
      - uses: actions/upload-artifact@v4
        with:
          name: browser
          path: glsl-multiview-browser.tar.gz
          if-no-files-found: error

  build:
    needs: wasm
    strategy:
      fail-fast: false
      matrix:
        # The same platforms as in scripts/pack.mjs. Linux is linked statically, to run on any distribution.
        include:
          - { platform: linux-x64, runner: ubuntu-24.04, target: x86_64-unknown-linux-musl }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { platform: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin }
          - { platform: win32-x64, runner: windows-2025, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      BINARY: target/${{ matrix.target }}/release/glsl-multiview${{ matrix.suffix }}
      PLATFORM: ${{ matrix.platform }}
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p "require('./js/package.json').version")"
      - name: Install the musl compiler
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install -y musl-tools
          echo "CC_${TARGET//-/_}=musl-gcc" >> "$GITHUB_ENV"
      - name: Build
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET"
          cargo +stable build --release --locked --target "$TARGET"
      - uses: actions/download-artifact@v4
        with:
          name: browser
          path: target/browser
      - name: Pack
        run: |
          tar -xzf target/browser/glsl-multiview-browser.tar.gz -C target/browser
          node scripts/pack.mjs --release --binary "$BINARY" --wasm target/browser/converter.wasm --out dist
          tar -czf "dist/glsl-multiview-$PLATFORM.tar.gz" LICENSE -C "$(dirname "$BINARY")" "$(basename "$BINARY")"
      - name: Install the tarballs and convert the fixtures
        run: |
          mkdir trial && cd trial && echo '{}' > package.json
          npm install ../dist/*.tgz
          npx --no glsl-multiview convert ../fixtures --out converted
      - name: Keep one copy of the main package
        if: matrix.platform != 'linux-x64'
        run: rm dist/glsl-multiview-[0-9]*.tgz
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist/
          if-no-files-found: error

  crate:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && cargo +stable package --locked
      - uses: actions/upload-artifact@v4
        with:
          name: crate
          path: target/package/*.crate
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: [build, crate]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
