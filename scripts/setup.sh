# Sourced by the other scripts. Each function installs what is missing, and says what that is.
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${ALCHEMY_AO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/alchemy-ao}
MAIN_BPY=4.5
MAIN_SUITE=trixie # Debian 13, with Blender 4.3
GRAPHICS=(libegl1 libegl-mesa0 libgl1 libgl1-mesa-dri libxi6 libxkbcommon0 libsm6 libxxf86vm1 libxfixes3 libxrender1)

say() { echo "==> $*" >&2; }

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

system_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "This is not Debian or Ubuntu. If Blender does not start, install the equivalents of: $*"
    return
  fi
  local missing=() package
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  say "Installing system packages: ${missing[*]}"
  as_root apt-get update -qq >&2 || say "Some package lists could not be updated; trying with the others"
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Prints the path of a Python of this version that can make virtual environments.
find_python() {
  local candidate
  for candidate in "python$1" python3 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/"$1".*/bin/python; do
    "$candidate" -c "import sys, ensurepip; assert sys.version.startswith('$1.'); print(sys.executable)" 2>/dev/null && return
  done
  return 1
}

# environment NAME PYTHON REQUIREMENT...: prints the environment's Python.
environment() {
  local folder=$CACHE/$1 version=$2 python
  shift 2
  local stamp=$folder/installed-$(echo "$*" | cksum | cut -d' ' -f1)
  if [ ! -e "$stamp" ]; then
    if [ ! -x "$folder/bin/pip" ]; then
      python=$(find_python "$version") || { system_packages "python$version-venv" && python=$(find_python "$version"); } ||
        { say "Python $version is needed, on the PATH or from pyenv"; return 1; }
      "$python" -m venv "$folder" || return 1
    fi
    say "Installing into $folder: $*"
    "$folder/bin/pip" install -q "$@" >&2 || return 1
    touch "$stamp"
  fi
  echo "$folder/bin/python"
}

# Prints the [project] dependencies of pyproject.toml, one to a line.
project_requirements() {
  awk '/^dependencies = \[/ { inside = 1 } inside { print } inside && /\]$/ { exit }' "$ROOT/pyproject.toml" |
    grep -o '"[^"]*"' | tr -d '"'
}

# bpy_environment VERSION REQUIREMENT...
bpy_environment() {
  local version=$1 python=3.13 project
  shift
  [[ $version == 4.* || $version == 5.0 ]] && python=3.11
  system_packages "${GRAPHICS[@]}" || return 1
  mapfile -t project < <(project_requirements)
  environment "bpy-$version" "$python" "bpy==$version.*" "${project[@]}" OpenEXR "$@"
}

# For the Metal check.
cpp_compiler() {
  command -v clang++-19 >/dev/null || command -v clang++ >/dev/null || system_packages clang-19
}

# blender_program [SUITE]. Debian 12's own Blender is too old, so a later Debian is installed in a folder.
blender_program() {
  local suite=${1:-${DEBIAN_SUITE:-$MAIN_SUITE}} mirror
  local folder=$CACHE/program-$suite
  system_packages xvfb xdotool
  [ -n "${BLENDER:-}" ] || [ -e "$folder/installed" ] && return
  system_packages debootstrap
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  say "Installing Debian $suite with Blender into $folder (2 GB)"
  # debootstrap cannot go on from an interrupted run, which leaves its work folder behind.
  if [ ! -x "$folder/usr/bin/apt-get" ] || [ -d "$folder/debootstrap" ]; then
    as_root rm -rf --one-file-system "$folder"
    as_root debootstrap --variant=minbase "$suite" "$folder" $mirror >/dev/null
  fi
  as_root unshare -m sh -ec '
    mount --rbind /dev "$0/dev"
    mount -t proc proc "$0/proc"
    export DEBIAN_FRONTEND=noninteractive
    chroot "$0" dpkg --configure -a >/dev/null
    chroot "$0" apt-get install -y -qq --no-install-recommends \
      blender python3-numpy python3-cattr python3-requests \
      libgl1 libgl1-mesa-dri libglx-mesa0 libegl1 libegl-mesa0 >/dev/null
    mkdir -p "$0/project"
    touch "$0/installed"' "$folder"
}
