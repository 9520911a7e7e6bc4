# shellcheck shell=bash

set_setting() {
  eval "setting_$1=\$2"
}

get_setting() {
  local value
  eval "value=\$setting_$1"
  echo "$value"
}
