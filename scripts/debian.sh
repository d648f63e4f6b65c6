# Sourced by the scripts that install what they lack.

# Installs those of these Debian packages that are missing.
install() {
    local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
    for package; do
        dpkg -s "$package" &>/dev/null || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        echo "${0##*/}: this needs what Debian calls ${missing[*]}, and there is no apt-get" >&2
        return 1
    fi
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}
