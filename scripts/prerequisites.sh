# shellcheck shell=bash
# Each function makes sure of one thing that a script needs: it installs it, or stops and says what is missing.

stop() {
  echo "error: $*" >&2
  exit 2
}

install_debian_packages() {
  local answer as_root=() by_hand="install these Debian packages or their equivalents, and run this again: $*"
  type -P apt-get >/dev/null || stop "$by_hand"
  if [ "$(id -u)" != 0 ]; then as_root=(sudo); fi
  echo "These Debian packages are missing: $*" >&2
  echo "To install them, this runs: ${as_root[*]:+sudo }apt-get update && ${as_root[*]:+sudo }apt-get install $*" >&2
  # sudo may remember a password, and would then give no chance to refuse.
  if [ "$(id -u)" != 0 ] && [ -t 0 ]; then
    read -r -p "Go on? [y/N] " answer
    [[ $answer == [yY]* ]] || stop "$by_hand"
  fi
  "${as_root[@]}" apt-get update -qq || stop "$by_hand"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null || stop "$by_hand"
}

# need_program PROGRAM DEBIAN_PACKAGE
need_program() {
  type -P "$1" >/dev/null || install_debian_packages "$2"
}

need_toolchains() {
  type -P cargo >/dev/null || stop "cargo is missing; install Rust 1.95 or later from https://rustup.rs"
  type -P npm >/dev/null || stop "npm is missing; install Node 20.19 or later from https://nodejs.org"
}

# Mesa gives Chromium a back end with no multiview, on which the runtime's fallback is tested.
need_browser() {
  # The names that js/test/support/browser.js looks for.
  [ -n "$(type -P chromium-browser google-chrome google-chrome-stable)" ] || need_program chromium chromium
  local mesa=(libegl1 libegl-mesa0 libgles2 libgl1-mesa-dri)
  if type -P dpkg >/dev/null && ! dpkg -s "${mesa[@]}" >/dev/null 2>&1; then
    install_debian_packages "${mesa[@]}"
  fi
}

need_npm_packages() {
  if [ ! js/node_modules/.package-lock.json -nt js/package-lock.json ]; then
    npm ci --prefix js --no-audit --no-fund || stop "npm could not install the packages in js/package-lock.json"
  fi
}

target_folder() {
  cargo metadata --format-version 1 --no-deps | node -p 'JSON.parse(fs.readFileSync(0)).target_directory'
}
