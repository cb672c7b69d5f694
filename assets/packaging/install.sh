#!/bin/sh
# Installs Proxel Studio from the folder that holds this script, or removes it again.
#
# usage: install.sh [--remove] [PREFIX]
#
# PREFIX is ~/.local unless given. DESTDIR, if set, is put before every path written.
set -eu

remove=false
if [ "${1:-}" = --remove ]; then
	remove=true
	shift
fi
prefix=${1:-$HOME/.local}
case $prefix in
-*)
	echo "usage: $0 [--remove] [PREFIX]" >&2
	exit 2
	;;
/*) ;;
*) prefix=$PWD/$prefix ;;
esac
target=${DESTDIR:-}$prefix
cd "$(dirname "$0")"

find bin share -type f | while read -r file; do
	if $remove; then
		rm -f "$target/$file"
	elif [ -x "$file" ]; then
		install -D -m 755 "$file" "$target/$file"
	else
		install -D -m 644 "$file" "$target/$file"
	fi
done

if $remove; then
	find "$target/share/doc/proxel-studio" -depth -type d -empty -delete 2>/dev/null || true
	echo "Removed Proxel Studio from $target"
else
	# The prefix need not be on the desktop's PATH.
	entry=share/applications/proxel-studio.desktop
	{
		grep -v '^Exec=' $entry
		printf 'Exec="%s/bin/proxel-studio" %%f\n' "$prefix"
	} >"$target/$entry"
	echo "Installed proxel and proxel-studio in $target/bin"
fi

# A package manager does this itself, and not every system has these tools.
if [ -z "${DESTDIR:-}" ]; then
	update-mime-database "$target/share/mime" >/dev/null 2>&1 || true
	update-desktop-database "$target/share/applications" >/dev/null 2>&1 || true
fi
