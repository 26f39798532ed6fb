#!/usr/bin/env bash
# Usage: check.sh WHEEL
# Installs the wheel in a new, minimal tree of this Debian release, and uses it there.
set -euo pipefail
wheel=$1
here=$(dirname "$0")
source /etc/os-release
[[ $ID == debian ]] || { echo "The check needs a Debian system." >&2; exit 1; }
as_root=()
((EUID == 0)) || as_root=(sudo)

scratch=$(mktemp -d)
trap '"${as_root[@]}" rm -rf --one-file-system "$scratch"' EXIT
tree=$scratch/tree

# The tree's /proc is mounted for this command alone.
in_tree() {
  "${as_root[@]}" unshare --pid --fork --kill-child --mount-proc="$tree/proc" \
    chroot "$tree" env -i -C /check LANG=C.UTF-8 PATH=/venv/bin:/usr/sbin:/usr/bin "$@"
}

# The tree's pip is given files, so it needs none of this machine's network settings.
pip download --quiet --only-binary :all: --constraint "$here/../../tests/requirements.txt" \
  --dest "$scratch/check/wheels" "${wheel}[tables,dask]"
cp "$here/check.py" "$scratch/check"

echo "Making a minimal Debian $VERSION_ID"
"${as_root[@]}" debootstrap --variant=minbase --include=python3-venv "$VERSION_CODENAME" "$tree" \
  >"$scratch/log" 2>&1 || { tail "$scratch/log" >&2; exit 1; }
"${as_root[@]}" mv "$scratch/check" "$tree"
in_tree python3 -m venv /venv

in_tree pip install --quiet --no-index --find-links wheels dptrain
in_tree python check.py alone
in_tree pip install --quiet --no-index --find-links wheels 'dptrain[tables,dask]'
# Each order of import, since the first copy of HDF5 to load could stand in for the other.
in_tree python check.py beside h5py dptrain
in_tree python check.py beside dptrain h5py
