#!/bin/sh
# Prints the licence of everything that is linked or embedded into the two
# programs for GOOS, as found in the modules that go.mod pins.
set -eu
cd "$(dirname "$0")/../.."
GO=${GO:-go}

show() {
	printf '\n\n======== %s ========\n\n' "$1"
	cat "$2"
}

cat <<'TEXT'
Proxel Studio contains the software and fonts below, under the licences that follow.
It is based in part on the work of the FreeType Team, and is used under the FreeType License.
Fyne brings the font EmojiOne Color, copyright 2016 Adobe Systems Incorporated, with art supplied by
EmojiOne (http://emojione.com) under CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/).
On Linux the window also loads the system's GTK, X11 and OpenGL libraries, which are not part of it.
TEXT

# Debian's packages of Go keep this file elsewhere.
for licence in "$($GO env GOROOT)/LICENSE" /usr/share/doc/golang-*-go/copyright; do
	[ ! -f "$licence" ] || break
done
show "Go $($GO env GOVERSION)" "$licence"

modules=$(CGO_ENABLED=1 $GO list -deps \
	-f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/proxel ./cmd/proxel-studio)
echo "$modules" | sort -u | while read -r module version folder; do
	files=$(cd "$folder" && find . -type f ! -path '*/testdata/*' ! -path './cmd/*' ! -name '*.go' \
		\( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -name ftl.txt \) | sort)
	if [ -z "$files" ]; then
		echo "$module has no licence file" >&2
		exit 1
	fi
	echo "$files" | while read -r file; do
		show "$module $version: ${file#./}" "$folder/$file"
	done
done
