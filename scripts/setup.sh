# shellcheck shell=bash
# Installing and building, for ./run, ./check and .ci/lint. Both are silent when there is nothing
# to do, and leave standard input and output to the program.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# packages_for PURPOSE...: prints the names on those lines of packages.txt.
packages_for() {
  local purpose names
  while read -r purpose names; do
    if [[ " $* " == *" $purpose "* ]]; then printf '%s ' "$names"; fi
  done <"$root/scripts/packages.txt"
}

# The processors that this script may use. macOS has no nproc.
processors() { nproc 2>/dev/null || getconf _NPROCESSORS_ONLN; }

install_with_homebrew() {
  local name installed
  installed=" $(brew list --formula -1 | tr '\n' ' ')"
  for name in $(packages_for "${@/#/brew-}"); do
    [[ $installed == *" $name "* ]] || brew install "$name" </dev/null >&2
  done
}

# install_packages PURPOSE...: installs what is missing of those lines of packages.txt.
install_packages() {
  if [[ $OSTYPE == darwin* ]]; then
    if command -v brew >/dev/null; then install_with_homebrew "$@"; fi
    return
  fi
  # Other systems bring their own packages, and CMake names any that it cannot find.
  command -v dpkg-query >/dev/null || return 0
  local name installed wanted missing=() as_root=(env)
  read -ra wanted <<<"$(packages_for "$@")"
  installed=$(dpkg-query -Wf '${db:Status-Status}:${Package} ' "${wanted[@]}" 2>/dev/null) || true
  for name in "${wanted[@]}"; do
    [[ " $installed" == *" installed:$name "* ]] || missing+=("$name")
  done
  ((${#missing[@]})) || return 0

  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq </dev/null >&2 || true
  if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${missing[@]}" </dev/null >&2; then
    echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
}

# quietly COMMAND...: shows the command's output only if it fails, and then ends the script.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  echo "$output" >&2
  exit 1
}

# configure FOLDER [NAME=VALUE]...: runs CMake, unless FOLDER already has those settings.
configure() {
  local folder=$1 setting stale=false options=(-G Ninja)
  shift
  [[ -f $folder/build.ninja ]] || stale=true
  for setting in "$@"; do
    options+=("-D$setting")
    grep -qsx "${setting%%=*}:[A-Z]*=${setting#*=}" "$folder/CMakeCache.txt" || stale=true
  done
  if $stale; then quietly cmake -S "$root" -B "$folder" "${options[@]}"; fi
}

# build FOLDER TARGET [NAME=VALUE]...: brings the target up to date. Builds of a folder take turns.
build() (
  local folder=$1 target=$2 line announced=false
  shift 2
  mkdir -p "$folder"
  exec 9>"$folder/.lock"
  if command -v flock >/dev/null; then flock 9; fi # macOS has none.
  configure "$folder" "$@"
  # Ninja's own lines are marked, so that only the compiler's messages are passed on.
  NINJA_STATUS='@ %f/%t ' ninja -C "$folder" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(processors)}" \
    "$target" </dev/null 2>&1 | while IFS= read -r line; do
    case $line in
      '@ '*' Building '* | '@ '*' Linking '*)
        $announced || echo "Building in $folder; the first time takes some minutes" >&2
        announced=true
        if [[ -t 2 ]]; then printf '\033[K%.70s\r' "${line#@ }" >&2; fi
        ;;
      '@ '* | '-- '* | 'ninja: Entering'* | 'ninja: no work'*) ;;
      *) echo "$line" >&2 ;;
    esac
  done
  local status=${PIPESTATUS[0]}
  if [[ -t 2 ]]; then printf '\033[K' >&2; fi
  ((status == 0))
)
