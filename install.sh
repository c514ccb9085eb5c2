#!/bin/sh
# Builds cimc from this clone and installs it as a .NET tool, in place of any earlier copy.
set -eu

usage="usage: $0 [--tool-path DIR] [--portable]
  --tool-path DIR  install in DIR, and not among your global .NET tools
  --portable       skip the compilation for this platform: quicker to install, slower to start"
fail() { echo "$1" >&2; exit "${2:-1}"; }

platform=host folder=
while [ $# -gt 0 ]; do
  case $1 in
    --portable) platform=any ;;
    --tool-path) [ -n "${2:-}" ] || fail "$usage" 2; folder=$2; shift ;;
    -h | --help) echo "$usage"; exit ;;
    *) fail "$usage" 2 ;;
  esac
  shift
done
if [ -n "$folder" ]; then
  mkdir -p "$folder"
  folder=$(CDPATH='' cd -- "$folder" && pwd)
  set -- --tool-path "$folder"
else
  folder=${DOTNET_CLI_HOME:-$HOME}/.dotnet/tools
  set -- --global
fi

CDPATH='' cd -- "$(dirname -- "$0")"
dotnet --version >/dev/null 2>&1 || fail "cimc is built with the .NET 10 SDK, which was not found: https://dotnet.microsoft.com/download"
packages=$(mktemp -d)
trap 'rm -rf "$packages"' EXIT
trap 'exit 130' INT TERM

echo "Building cimc, which takes a few minutes."
dotnet pack src/Cli --output "$packages" -p:ToolPlatforms="$platform" --verbosity quiet

# An install keeps what is there if the version is the same, though the code may differ.
if dotnet tool list CondInf.Cli "$@" >/dev/null 2>&1; then
  dotnet tool uninstall CondInf.Cli "$@"
fi
dotnet tool install CondInf.Cli "$@" --source "$packages"

case :$PATH: in
  *:"$folder":*) ;;
  *) echo "To run it as cimc, add this line to your shell's profile: export PATH=\"$folder:\$PATH\"" ;;
esac
