#!/usr/bin/env bash
# Installs fmss and packs the .deb, takes the build away, moves the prefix, and uses what is left.
source "$(dirname "$0")/common.sh"
prefix=$work/moved

build_and_install() {
    # By this link the checkout has a path that, unlike /fmss, no installed file holds by chance.
    ln -s "$root" checkout
    quietly cmake -S "$work/checkout" -B build -DCMAKE_BUILD_TYPE=None -DBUILD_TESTING=OFF
    check_no_flags build/compile_commands.json '-W|-march'
    quietly cmake --build build --parallel "$jobs"
    quietly cmake --install build --prefix "$work/installed"
    quietly cpack --config build/CPackConfig.cmake -B deb
    rm -r build
    mv installed "$prefix"
    if grep -rlIF "$work" "$prefix/lib" "$prefix/share/man"; then
        fail "those files name the build, the checkout or the old prefix"
    fi
}

# Usage: check_command PREFIX
check_command() {
    "$1/bin/fmss" solve "$1/share/fmss/examples/smart-grid.yaml" >printed
    grep -Eq '0\.584385 +0\.919302 +0\.696851 +0\.888797' printed || fail "the smart grid in $1"
}

check_files() {
    local file
    for file in man/man1/fmss.1 bash-completion/completions/fmss fmss/model.schema.json \
        fmss/docs/model-file.md fmss/examples/smart_grid.c; do
        [[ -s $prefix/share/$file ]] || fail "$file is not installed"
    done
    [[ $(find "$prefix/include" -type f) == "$prefix/include/fmss/fmss.h" ]] || fail "the headers"
    for file in "$root"/examples/*.yaml; do
        quietly "$prefix/bin/fmss" check "$prefix/share/fmss/examples/${file##*/}"
    done
    "$prefix/bin/fmss" solve "$prefix/share/fmss/examples/rts79.yaml" --measure lole --alpha 1 >printed
    grep -q '9\.394175' printed || fail "the example with tables"
}

# Usage: check_symbols ARGUMENTS, of nm.
check_symbols() {
    nm --defined-only --extern-only "$@" | awk 'NF == 3 { print $3 }' | LC_ALL=C sort |
        diff "$root/tests/package/symbols.txt" - || fail "symbols.txt does not list the symbols of $*"
}

check_pkg_config() {
    local -x PKG_CONFIG_PATH=$prefix/lib/pkgconfig
    from_manual c 1 >first.c
    from_manual sh 1 | sh -e
    check_first ./first
    needs_shared first || fail "pkg-config did not link the shared library"
    from_manual sh 2 | sh -e
    check_first ./first
    if needs_shared first; then fail "pkg-config --static linked the shared library"; fi
}

check_find_package() {
    mkdir c cpp
    from_manual c 1 | tee c/first.c >cpp/first.cpp
    from_manual cmake 1 >c/CMakeLists.txt
    # A project with no C compiler, on the static library.
    from_manual cmake 1 | sed 's/ C)/ CXX)/; s/first\.c/&pp/; s/::fmss/::static/' >cpp/CMakeLists.txt
    local project
    for project in c cpp; do
        CXXFLAGS="-std=c++11 -Wall -Wextra -Wpedantic -Werror" \
            quietly cmake -S "$project" -B "$project/build" -DCMAKE_PREFIX_PATH="$prefix" \
            -DCMAKE_NO_SYSTEM_FROM_IMPORTED=ON
        quietly cmake --build "$project/build"
        check_first "$project/build/first"
    done
    needs_shared c/build/first || fail "fmss::fmss is not the shared library"
    if needs_shared cpp/build/first; then fail "fmss::static is the shared library"; fi
}

check_deb() {
    local package depends
    depends=$(dpkg-deb --field deb/fmss_*.deb Depends)
    for package in libc6 libsundials-cvodes libnlopt libyaml libcsv libjansson; do
        [[ $depends == *"$package"* ]] || fail "the .deb does not depend on $package: $depends"
    done
    [[ $depends != *-dev* ]] || fail "the .deb depends on headers: $depends"
    dpkg-deb --extract deb/fmss_*.deb unpacked
    diff <(cd "$prefix" && find . | sort) <(cd unpacked/usr && find . | sort) ||
        fail "the .deb and the prefix differ"
    check_command unpacked/usr
}

build_and_install
check_command "$prefix"
check_files
check_symbols --dynamic "$prefix/lib/libfmss.so"
check_symbols "$prefix/lib/libfmss.a"
check_pkg_config
check_find_package
check_deb
