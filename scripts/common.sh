# shellcheck shell=bash
# What the scripts share. Sourcing it goes to the root of the checkout.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# shellcheck disable=SC2034
build_packages=(
  g++ cmake ninja-build gmsh fonts-dejavu-core libcli11-dev libeigen3-dev libfmt-dev
  libfreetype-dev libhypre-dev liblz4-dev liblzma-dev libopenmpi-dev libpng-dev
  libpugixml-dev libtbb-dev libtomlplusplus-dev nlohmann-json3-dev zlib1g-dev
)

# For anisotet-mpi: hypre with 64-bit numbers, on the plain BLAS, which starts no threads.
# shellcheck disable=SC2034
mpi_packages=(libblas64-dev liblapack64-dev libhypre64m-dev openmpi-bin)

# One compiler for each core, as far as 1.5 GB of memory for each allows.
jobs=$(getconf _NPROCESSORS_ONLN)
if [[ -r /proc/meminfo ]]; then
  jobs=$(awk -v cores="$(nproc)" '/^MemTotal/ { n = int($2 / 1500000)
    print (n < 1 ? 1 : n < cores ? n : cores) }' /proc/meminfo)
fi
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

# Installs those of the named packages that are missing.
install_packages() {
  local missing=() as_root=() package
  if ! command -v apt-get > /dev/null; then
    echo "This is not Debian or Ubuntu, so nothing is installed. Needed, by Debian's names:"
    echo "  $*"
    return
  fi
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  step "Installing ${missing[*]}"
  if ((EUID != 0)); then
    as_root=(sudo)
    if ! command -v sudo > /dev/null; then
      echo "There is no sudo. Run this as root, and then start again:" >&2
      echo "  apt-get install ${missing[*]}" >&2
      exit 1
    fi
  fi
  "${as_root[@]}" apt-get update -qq || echo "The package lists could not all be updated." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}
