# shellcheck shell=bash disable=SC2034
# What the scripts share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
build_packages=(gcc libc6-dev make cmake libsundials-dev libnlopt-dev
    libyaml-dev libcsv-dev libjansson-dev librandom123-dev)
# Without these, CPack cannot find the dependencies of the .deb.
deb_packages=(dpkg-dev file)
thread_packages=(clang libclang-rt-dev)

# Runs a command, and shows what it printed only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) && return
    echo "$output" >&2
    return 1
}
