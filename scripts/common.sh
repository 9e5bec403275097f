# shellcheck shell=bash
# What the scripts share. BUILD_DIR names another build folder; MESON_OPTIONS adds options to `meson setup`.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=$(readlink -m "${BUILD_DIR:-$root/build}")

# Debian's tools go with Debian's libraries, whatever pyenv or conda has put before them.
if [[ -f /etc/debian_version ]]; then
    PATH=/usr/bin:$PATH
fi

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) && return
    echo "$output" >&2
    return 1
}

# Sets the build folder up, or sets it up again when the options or the test files that meson finds have changed.
configure() {
    local options state again=()
    read -ra options <<<"${MESON_OPTIONS-}"
    state=$(printf '%s\n' "$root" "${options[*]}" "$root"/tests/cli/test_*.py "$root"/tests/fuzz/*.c)
    if [[ -f $build/build.ninja ]]; then
        [[ $(cat "$build/configured" 2>/dev/null) == "$state" ]] && return
        again=(--reconfigure)
        grep -qsF "\"source\": \"$root\"" "$build/meson-info/meson-info.json" || again=(--wipe) # the tree has moved
    fi
    if ! quietly meson setup "${again[@]}" "${options[@]}" "$build" "$root"; then
        echo "The build needs these Debian packages, or their equivalents: $("$root/scripts/setup" --list)" >&2
        return 1
    fi
    echo "$state" >"$build/configured"
}

# Brings ninja's targets up to date. Says nothing when they are, and never writes to standard output.
compile() {
    mkdir -p "$build"
    (
        flock 9 # several runs may start at once
        configure || exit 3
        [[ $(ninja -C "$build" -n "$@" 2>&1) == *"no work to do"* ]] && exit
        echo "Building in $build" >&2
        if [[ -t 2 ]]; then ninja -C "$build" "$@" >&2; else quietly ninja -C "$build" "$@"; fi || exit 3
    ) 9>"$build/.lock"
}
