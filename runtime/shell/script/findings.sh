#!/bin/sh
# What checks use to find faults in the user's own changes, in a fixed number of Git calls.

# True while the commit that is being made concludes a merge.
is_merging() {
  judges_index && git rev-parse --quiet --verify MERGE_HEAD >/dev/null
}

# own_findings FUNCTION: the lines that the function prints about staged_diff. When a merge is
# concluded, it runs once for each parent, so that faults which the merge only brings in are left out.
# shellcheck disable=SC2030,SC2034
own_findings() {
  own_lines=$("$1") || return
  if [ -n "$own_lines" ] && is_merging; then
    own_parents=$(cat "$(git rev-parse --git-path MERGE_HEAD)") || return
    for own_parent in $own_parents; do
      own_others=$(githooks_base=$own_parent && "$1") || return
      own_lines=$(printf '%s\n\n%s\n' "$own_others" "$own_lines" |
        LC_ALL=C awk '$0 == "" { mine = 1; next } !mine { other[$0] } mine && $0 in other')
    done
  fi
  printf '%s\n' "$own_lines"
}

# Reads a patch made with --unified=0, and prints "FILE<tab>LINE<tab>TEXT" for each added line.
added_lines() {
  LC_ALL=C awk '
    { sub(/\r$/, "") }
    /^diff / { header = 1 }
    header && /^\+\+\+ / {
      file = substr($0, 5)
      sub(/b\//, "", file)
      sub(/\t$/, "", file)
    }
    # A merge has one column of signs for each parent.
    /^@@+ / { header = 0; columns = length($1) - 1; line = int(substr($(columns + 2), 2)); next }
    header { next }
    { signs = substr($0, 1, columns) }
    signs ~ /^\++$/ { print file "\t" line "\t" substr($0, columns + 1) }
    signs ~ /^[+ ]+$/ { line++ }'
}

# unless_exempt NAME: reads "FILE<tab>TEXT" lines, and prints FILE and TEXT unless .gitattributes
# gives the file "-NAME".
unless_exempt() {
  exempt_lines=$(cat)
  [ -n "$exempt_lines" ] || return 0
  exempt_answers=$(printf '%s\n' "$exempt_lines" | LC_ALL=C cut -f 1 | git check-attr --cached --stdin "$1") || return
  printf '%s\n\n%s\n' "$exempt_answers" "$exempt_lines" | LC_ALL=C awk -F '\t' '
    $0 == "" { start = NR; next }
    !start { exempt[NR] = /: unset$/; next }
    !exempt[NR - start] { print $1 $2 }'
}

# Reads "OLD NEW REF" lines on a server, and prints "REF PATH" for each path that a ref's new
# commits touch, or that differs from before.
pushed_paths() {
  set -- git --no-replace-objects -c core.quotePath=false -c log.showRoot=true
  paths_refs=$(awk '$2 ~ /[^0]/')
  [ -n "$paths_refs" ] || return 0
  # A tag stands for its commit. Where there is no such object, the line ends in "missing".
  paths_ids=$(printf '%s\n' "$paths_refs" | awk '{ print $1 "^{tree}"; print $2 "^{tree}"; print $2 "^{commit}" }' |
    "$@" cat-file --batch-check='%(objectname)') || return
  paths_ids=$(printf '%s\n' "$paths_ids" | sed 's/.* missing$/-/' | paste -d ' ' - - -)
  paths_diffs=$(printf '%s\n' "$paths_ids" | awk '$1 != "-" && $2 != "-" { print $1, $2 }' |
    "$@" diff-tree --stdin -r --raw --no-renames) || return
  paths_log=$(printf '%s\n' "$paths_ids" | awk '$3 != "-" { print $3 }' |
    "$@" log --no-show-signature --no-color --format='%H %P' --raw --no-renames -c --stdin --not --glob='refs/*') || return

  printf '%s\n' "$paths_refs" = "$paths_ids" = "$paths_diffs" = "$paths_log" | LC_ALL=C awk '
    function report(ref, key,    count, at, path) {
      count = split(paths[key], path, "\n")
      for (at = 1; at < count; at++) if (!seen[ref, path[at]]++) print ref, path[at]
    }
    $0 == "" { next }
    $0 == "=" { part++; next }
    part == 0 { ref[++refs] = $3; next }
    part == 1 { trees[++ids] = $1 " " $2; tip[ids] = $3; next }
    /^:/ { sub(/^[^\t]*\t/, ""); if (/^"/) $0 = substr($0, 2, length($0) - 2); paths[key] = paths[key] $0 "\n"; next }
    part == 2 { key = $0; next }
    { key = $1; parents[key] = $0 }
    END {
      for (n = 1; n <= refs; n++) {
        report(ref[n], trees[n])
        for (stack[depth = 1] = tip[n]; depth > 0; ) {
          commit = stack[depth--]
          if (!(commit in parents) || visited[commit] == n) continue
          visited[commit] = n
          report(ref[n], commit)
          for (count = split(parents[commit], id, " "); count > 1; count--) stack[++depth] = id[count]
        }
      }
    }'
}
