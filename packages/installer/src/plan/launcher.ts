import { shellQuote } from "../places.ts";

/**
 * An editor started from a desktop often has no Node on its PATH, so the launcher holds the path of
 * this one. A version manager may remove it later, hence the search.
 */
export function launcherScript(main: string, node: string): string {
  return `#!/bin/sh
# Written by "pylair install".
main=${shellQuote(main)}
if [ ! -f "$main" ]; then
  echo "pylair: $main is gone. If you moved the checkout, run \\"npx install\\" in it." >&2
  exit 2
fi
for node in ${shellQuote(node)} "$(command -v node)" /opt/homebrew/bin/node /usr/local/bin/node; do
  [ -x "$node" ] || continue
  # A build that begins with a launcher of its own knows how to start Node sooner.
  read -r shebang <"$main"
  case $shebang in *sh) PYLAIR_NODE=$node exec /bin/sh "$main" "$@" ;; esac
  exec "$node" "$main" "$@"
done
echo "pylair: Node was not found. Put it on PATH, then run \\"pylair reload\\"." >&2
exit 2
`;
}
