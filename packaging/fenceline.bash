# shellcheck shell=bash
# Bash completion for fenceline. Commands, flags and tests come from the program itself, so they never go stale.

_fenceline() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices choice
  case $previous in
    --order) choices="plain volatile relaxed acq_rel seq_cst all as-written" ;;
    --fence) choices="none compiler acq_rel seq_cst all as-written" ;;
    --model) choices="sc tso pso pram slow armv8 armv8-rcpc rc11 c++ lkmm rvwmo" ;;
    --placement) choices="cores smt cache package cross-package middle little mixed all" ;;
    --format) choices=$("$program" "$command" --help 2>/dev/null | sed -n '/--format NAME/{s/.*NAME//;s/,//g;s/ or / /;p;}') ;;
    -o | --output | --cxx | --shard) return ;;
    *)
      if [[ $word == -* ]]; then
        [[ $command != -* ]] || command=run
        choices=$("$program" "$command" --help 2>/dev/null | grep -Eo -- '--[a-z-]+')
      elif [ "$COMP_CWORD" = 1 ]; then
        choices=$("$program" --help | sed -n 's/^  \([a-z]*\)  .*/\1/p')
      elif [ "$command" != compare ]; then
        choices=$("$program" list | sed -n 's/^ \{0,2\}\([[:alnum:]][[:alnum:]+-]*\)\(  .*\)\{0,1\}$/\1/p')
      fi
      ;;
  esac
  # macOS's bash 3.2 has no mapfile.
  COMPREPLY=()
  while IFS= read -r choice; do COMPREPLY+=("$choice"); done < <(compgen -W "${choices:-}" -- "$word")
}
complete -o default -F _fenceline fenceline
