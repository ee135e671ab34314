# shellcheck shell=bash
# What the tests of the package share. Each works in a new folder outside the checkout.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# These tests are of how the files fit together, and so take the quickest compilation.
export CFLAGS="-O0 -pipe"
unset CMAKE_BUILD_TYPE CMAKE_PREFIX_PATH PKG_CONFIG_PATH LD_LIBRARY_PATH DESTDIR

fail() {
    echo "Failed: $*" >&2
    exit 1
}

# Usage: from_manual LANGUAGE N prints the Nth block in that language of docs/install.md.
from_manual() {
    awk -v fence="\`\`\`$1" -v wanted="$2" '
        /^```/ { inside = $0 == fence && ++seen == wanted; next }
        inside { print; found = 1 }
        END { exit !found }' "$root/docs/install.md"
}

# Usage: check_first PROGRAM. Two pumps are down together with a probability from 0.1^2 to 0.2^2.
check_first() {
    "$1" >printed
    grep -Eq '^ +0 +0\.960* +0\.990* ' printed || fail "$1 printed $(cat printed)"
}

# Usage: needs_shared PROGRAM
needs_shared() {
    grep -q 'NEEDED.*\[libfmss\.so\.0\]' <<<"$(readelf --dynamic "$1")"
}

# Usage: check_no_flags FILE FLAGS, for a compile_commands.json and a regular expression.
check_no_flags() {
    grep -q '"command"' "$1" || fail "$1 has no commands"
    if grep -E "\"command\".* ($2)" "$1"; then fail "those commands have one of $2"; fi
}
