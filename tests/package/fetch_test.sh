#!/usr/bin/env bash
# Builds a program that takes fmss from a git URL, and checks that nothing else comes with it.
source "$(dirname "$0")/common.sh"

# A new repository of the files as they are now, whether or not the checkout has a .git.
make_repository() {
    local -x GIT_CONFIG_GLOBAL=/dev/null GIT_DIR=$work/fmss.git GIT_WORK_TREE=$root
    local -x GIT_INDEX_FILE=$work/index
    git init --quiet --initial-branch=main
    git add --all "$root"
    git -c user.name=test -c user.email= commit --quiet --message "The working tree"
}

build_user() {
    mkdir user
    from_manual c 1 >user/first.c
    from_manual cmake 2 | sed "s|FMSS_URL|\"file://$work/fmss.git\"|" >user/CMakeLists.txt
    cat >>user/CMakeLists.txt <<'END'
add_executable(first_static first.c)
target_link_libraries(first_static PRIVATE fmss::static)
enable_testing()
END
    quietly cmake -S user -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
    quietly cmake --build build --parallel "$jobs"
    check_first build/first
    check_first build/first_static
}

check_no_leaks() {
    grep -qx 'CMAKE_BUILD_TYPE:STRING=' build/CMakeCache.txt || fail "fmss chose the build type"
    if grep -E '^(BUILD_TESTING|CPACK_|CMAKE_INSTALL_LIBDIR)' build/CMakeCache.txt; then
        fail "fmss set those options"
    fi
    check_no_flags build/compile_commands.json '-W|-march'
    grep '"command".*/user/first\.c' build/compile_commands.json >own.json
    check_no_flags own.json '-D|-f|-std|-I[^ ]*/fmss-src(/\.)? '
    [[ ! -e build/_deps/fmss-build/fmss ]] || fail "the command was built"
    quietly cmake --install build --prefix "$work/prefix"
    [[ ! -e prefix ]] || fail "fmss was installed"

    # The user's own tests do not turn ours on.
    quietly cmake -S user -B build -DBUILD_TESTING=ON
    grep -qx 'Total Tests: 0' <<<"$(cd build && ctest --show-only)" || fail "fmss added tests"
}

make_repository
build_user
check_no_leaks
