# Sourced from the root of the repository: installs the programs and npm packages that tests and benchmarks lack.
PATH="$PATH:/usr/sbin"

missing=()
while read -r command packages; do
  # A setting such as TREADLE_CHROMIUM names a program that is not on PATH.
  setting="TREADLE_$(tr 'a-z-' 'A-Z_' <<<"$command")"
  if [[ -z "${!setting:-}" ]] && ! command -v "$command" >/dev/null; then
    read -ra names <<<"$packages"
    missing+=("${names[@]}")
  fi
done < <(grep -hv '^#' tests/debian-packages.txt ${more_packages:-})

if ((${#missing[@]})); then
  if ! command -v apt-get >/dev/null; then
    echo "Tests and benchmarks need: ${missing[*]}. Install them and run this again." >&2
    exit 1
  fi
  sudo=()
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

[[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci
dotnet tool restore >/dev/null
