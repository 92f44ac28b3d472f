# shellcheck shell=bash
# What the scripts in this folder share.

fail() { echo "error: $1" >&2; exit 1; }

# Installs these Debian packages, if any is missing.
install_packages() {
  if command -v apt-get >/dev/null && ! dpkg -s "$@" >/dev/null 2>&1; then
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --no-install-recommends "$@" >/dev/null
  fi
}

# No other host, shared memory and loopback only, more ranks than cores, and root in a container.
confine_mpi() {
  export OMPI_MCA_plm=isolated OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_oob_tcp_if_include=lo
  export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
  export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 MPIEXEC_TIMEOUT=120
}

# Prints the first block of shell code after this heading of this page.
code_of() {
  awk -v heading="$2" '$0 == heading { found = 1 }
    inside && /^```/ { exit }
    inside { print }
    found && /^```sh/ { inside = 1 }' "$1"
}
