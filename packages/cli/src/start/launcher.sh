#!/usr/bin/env /bin/sh
# shellcheck shell=sh
# The first lines of pylair.cjs: see snapshot.ts. To Node they are a comment. publint takes no shebang without `env`.
node=${PYLAIR_NODE:-$(command -v node)}
unset PYLAIR_NODE
if [ -z "$node" ]; then
  echo "pylair: Node was not found on PATH." >&2
  exit 2
fi
[ "$1" = lsp ] || exec "$node" "$0" "$@"

# The server makes no connection, and its options are its own.
[ -z "${NODE_OPTIONS+set}" ] || export PYLAIR_OUTER_NODE_OPTIONS="$NODE_OPTIONS"
[ -z "${NODE_EXTRA_CA_CERTS+set}" ] || export PYLAIR_OUTER_NODE_EXTRA_CA_CERTS="$NODE_EXTRA_CA_CERTS"
unset NODE_OPTIONS NODE_EXTRA_CA_CERTS

main=$0
[ ! -L "$main" ] || main=$(readlink -f "$main")
dist=${main%pylair.cjs}.
stamp=$dist/.v8-snapshot/stamp
processor=''
[ ! -r /sys/devices/system/cpu/modalias ] || read -r processor </sys/devices/system/cpu/modalias
# shellcheck disable=SC3013
if [ -r "$stamp" ] && { read -r its_node && read -r its_dist && read -r its_processor; } <"$stamp" &&
  [ "$node" -ef "$its_node" ] && [ ! "$node" -nt "$stamp" ] && [ ! "$node" -ot "$stamp" ] &&
  [ "$dist" -ef "$its_dist" ] && [ "$processor" = "$its_processor" ] && [ "$dist/.v8-snapshot/blob" -nt "$dist/lsp.cjs" ]; then
  exec "$node" --no-rehash-snapshot --snapshot-blob "$dist/.v8-snapshot/blob" "$0" "$@"
fi
export PYLAIR_WANTS_SNAPSHOT=1
exec "$node" "$0" "$@"
