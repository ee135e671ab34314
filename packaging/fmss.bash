# shellcheck shell=bash
# Bash completion for fmss. It needs nothing from the package bash-completion.

# Usage: _fmss_options COMMAND
_fmss_options() {
    local any="--set --output --help"
    local solving="--scenario --integrator --optimizer --tolerance --effort --threads"
    local measuring="--measure --method --time --window --alpha"
    local sampling="--samples --seed"
    case $1 in
    solve) echo "$any $solving $measuring $sampling --at --difference --explain --format" ;;
    report) echo "$any $solving $measuring $sampling --at --explain" ;;
    importance) echo "$any $solving $measuring --quantity --explain --format" ;;
    plan) echo "$any $solving $sampling --format" ;;
    check) echo "$any --format" ;;
    *) echo --help --version ;;
    esac
}

# Usage: _fmss_values OPTION
_fmss_values() {
    case $1 in
    --measure)
        echo availability unavailability performance deficiency adequacy_cdf lole eens \
            mean_{availability,unavailability,performance} production_{availability,quantile} \
            reliability frequency mttf state_share \
            state_{probability,performance}{,_variance,_cdf,_quantile}
        ;;
    --method)
        echo extension triangular normalized unit-sum cut-ratio arithmetic hybrid probabilistic \
            uncertain simulation
        ;;
    --quantity) echo birnbaum derivative width_reduction improvement fussell_vesely raw rrw ;;
    --time) echo steady ;;
    --alpha) echo mean ;;
    --scenario) echo base all ;;
    --integrator) echo auto cvode ;;
    --optimizer) echo auto nlopt ;;
    --format) echo table csv json ;;
    esac
}

# Usage: _fmss_offer WORDS TYPED. Only what follows the last comma is completed.
_fmss_offer() {
    local last=${2##*,}
    mapfile -t COMPREPLY < <(compgen -P "${2%"$last"}" -W "$1" -- "$last")
}

# Usage: _fmss_offer_files ENDING TYPED, where ENDING is a regular expression.
_fmss_offer_files() {
    local file
    compopt -o filenames 2>/dev/null
    while IFS= read -r file; do
        if [[ -d ${file/#\~/$HOME} || $file =~ $1$ ]]; then COMPREPLY+=("$file"); fi
    done < <(compgen -f -- "$2")
}

_fmss() {
    local typed=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
    local command=${COMP_WORDS[1]}
    COMPREPLY=()

    # Bash splits --time=10 into three words.
    if [[ $typed == = ]]; then
        typed=
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    if [[ $before == --output ]]; then
        _fmss_offer_files . "$typed"
    elif [[ $before == --* && $before != --explain && $before != --difference ]]; then
        _fmss_offer "$(_fmss_values "$before")" "$typed"
    elif [[ $typed == -* ]]; then
        _fmss_offer "$(_fmss_options "$command")" "$typed"
    elif ((COMP_CWORD == 1)); then
        _fmss_offer "solve importance plan check report" "$typed"
    else
        _fmss_offer_files '\.(yaml|yml|json)' "$typed"
    fi
}

complete -F _fmss fmss
