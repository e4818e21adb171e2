# Bash completion for pare. The options come from the command's own help.
_pare() {
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]} choices prefix=
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    case $COMP_CWORD:$command:$option in
    1:*) choices='simplify flatten reduce check compare --help --version' ;;
    *:flatten:--method) choices='fewest fast flatness hull midpoint' ;;
    *:reduce:--method) choices='minimax least-squares weighted' ;;
    *:--method) choices='best fast exact near curvature' ;;
    *:--curves) choices='cubic quadratic' ;;
    *:--hints) choices='keep drop' ;;
    *:--vertices) choices='on-curve free' ;;
    *:--ends) choices='free 0 1 2' ;;
    *:--keep)
        choices='corners smooth lines extrema convexity symmetry'
        [[ $word == *,* ]] && prefix=${word%,*}, word=${word##*,} || choices+=' none'
        ;;
    *) [[ $word != -* ]] || choices=$("$1" "$command" --help 2>/dev/null | grep -o -- '--[a-z][a-z-]*' | sort -u) ;;
    esac
    mapfile -t COMPREPLY < <(compgen -P "$prefix" -W "$choices" -- "$word")
}
complete -o default -F _pare pare
