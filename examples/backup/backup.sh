#!/usr/bin/env bash
# Copies each site to the backup folder, and prunes the old archives.
source "$(dirname "$0")/lib/settings.sh"

sites=${1:?usage: backup.sh SITES TARGET}
target=${2:?usage: backup.sh SITES TARGET}

set_setting keep_days 30

copy_sites() {
  local rsync_cmd="rsync --archive --delete --one-file-system"
  for site in $(ls "$sites"); do
    $rsync_cmd "$sites/$site/" "$target/$site/"
  done
}
copy_sites

stale=($(find "$target" -name '*.tar.gz' -mtime "+$(get_setting keep_days)"))
for archive in "${stale[@]}"; do
  echo "pruning $archive"
  rm -- "$archive"
done

for log in $(ls -t "$target"/*.log); do
  tail -n 1 "$log"
done
