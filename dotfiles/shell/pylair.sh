# shellcheck shell=sh
# Read by bash and zsh, through the line that ends "# added by pylair" in their start-up files.

# The launcher and `proxy` are here.
case ":$PATH:" in
  *":$HOME/.local/bin:"*) ;;
  *) export PATH="$HOME/.local/bin:$PATH" ;;
esac
