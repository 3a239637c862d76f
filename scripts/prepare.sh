# Sourced by the scripts: finds or installs system packages, and keeps .venv up to date.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
python="$root/.venv/bin/python"

has() { command -v "$1" >/dev/null; }

find_python() {
    local name
    for name in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11; do
        if "$name" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    return 1
}

is_present() {
    case $1 in
        python) find_python >/dev/null ;;
        pango) "$python" -c 'import weasyprint' >/dev/null 2>&1 ;;
        chromium) has "${CHROMIUM:-chromium}" || has chromium-browser || has google-chrome ;;
        poppler) has pdftotext ;;
        gettext) has msgfmt && has xgettext ;;
        postgresql) has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null ;;
    esac
}

packages_of() {
    case $1:$2 in
        apt-get:python) echo python3 python3-venv ;;
        apt-get:pango) echo libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core ;;
        dnf:python) echo python3.12 ;;
        dnf:postgresql) echo postgresql-server ;;
        apt-get:poppler | dnf:poppler) echo poppler-utils ;;
        *) echo "$2" ;;
    esac
}

# Installs what is missing of the named things if this user may, and otherwise prints how.
need() {
    local thing manager missing=() packages=() as_root=
    for thing in "$@"; do is_present "$thing" || missing+=("$thing"); done
    [ ${#missing[@]} -gt 0 ] || return 0

    for manager in apt-get dnf brew none; do has $manager && break; done
    if [ $manager = none ]; then
        echo "Install these with your system's package manager: ${missing[*]}" >&2
        exit 1
    fi
    for thing in "${missing[@]}"; do packages+=($(packages_of $manager "$thing")); done
    local line="sudo $manager install ${packages[*]}"
    if [ $manager = brew ]; then line=${line#sudo }; fi

    if [ "$(id -u)" != 0 ]; then as_root="sudo -n"; fi
    if [ $manager != brew ] && $as_root true 2>/dev/null; then
        echo "Installing ${packages[*]}" >&2
        install_packages $manager "$as_root" "${packages[@]}" >&2 || true
    fi
    for thing in "${missing[@]}"; do
        is_present "$thing" && continue
        printf 'Missing: %s. This installs it:\n\n    %s\n\n' "${missing[*]}" "$line" >&2
        exit 1
    done
}

install_packages() {
    local manager=$1 as_root=$2
    shift 2
    if [ "$manager" = dnf ]; then
        $as_root dnf install -q -y "$@"
    else
        $as_root apt-get update -qq || true
        $as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
    fi
}

# Installs a requirements file into .venv, unless that was done since the pins last changed:
# a second start then needs no network.
install_requirements() {
    if ! "$python" -c 'import pip' 2>/dev/null; then
        need python
        echo "Creating .venv" >&2
        "$(find_python)" -m venv --clear "$root/.venv"
    fi
    local stamp="$root/.venv/installed-$1" pins
    pins=$(cat "$root/requirements.txt" "$root/$1")
    if [ "$(cat "$stamp" 2>/dev/null)" != "$pins" ]; then
        echo "Installing $1" >&2
        "$python" -m pip install --quiet --disable-pip-version-check -r "$root/$1" >&2
        echo "$pins" >"$stamp"
    fi
}
